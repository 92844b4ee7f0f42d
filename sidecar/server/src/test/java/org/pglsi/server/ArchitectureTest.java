package org.pglsi.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SERVER =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.pglsi.server");

  @Test
  void importsPointOneWay() {
    slices().matching("org.pglsi.(**)").should().beFreeOfCycles().check(SERVER);
  }

  @Test
  void theTransportKnowsNothingOfIndexes() {
    noClasses()
        .that()
        .resideInAPackage("..transport..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.pglsi.index..")
        .check(SERVER);
  }
}
