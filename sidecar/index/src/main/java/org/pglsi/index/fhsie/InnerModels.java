package org.pglsi.index.fhsie;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageWriter;

/**
 * The models above the bottom level, each on pages of its own. No update changes them. Models are
 * numbered level by level, and the leaves follow the last of these.
 */
final class InnerModels {
  private final Centres[] models;
  private final Section[] sections;
  private final int[] firstChild;

  private InnerModels(Centres[] models, Section[] sections) {
    this.models = models;
    this.sections = sections;
    this.firstChild = new int[models.length];
    for (int model = 0, next = 1; model < models.length; next += models[model++].count()) {
      firstChild[model] = next;
    }
  }

  static InnerModels store(List<Centres> models, PageWriter pages) {
    Section[] sections = new Section[models.size()];
    for (int model = 0; model < sections.length; model++) {
      LongBuffer words = LongBuffer.allocate(models.get(model).words());
      models.get(model).write(words);
      sections[model] = Section.NONE.rewrite(words.array(), pages);
    }
    return new InnerModels(models.toArray(Centres[]::new), sections);
  }

  static InnerModels read(ModelInput in, int dimensions) {
    Section[] sections = new Section[in.readInt()];
    Centres[] models = new Centres[sections.length];
    for (int model = 0; model < models.length; model++) {
      sections[model] = Section.read(in);
      models[model] = Centres.read(sections[model].words(in), dimensions);
    }
    return new InnerModels(models, sections);
  }

  void write(ModelOutput out) {
    out.writeInt(sections.length);
    for (Section section : sections) {
      section.write(out);
    }
  }

  LongStream modelPages() {
    return Arrays.stream(sections).flatMapToLong(Section::pages);
  }

  /** The number of levels, the bottom one included. */
  int height() {
    int height = 1;
    for (int model = 0; model < models.length; model = firstChild[model]) {
      height++;
    }
    return height;
  }

  /** The number of the leaf that a point belongs to. */
  int leafOf(double[] point, PageSink sink) {
    int model = 0;
    while (model < models.length) {
      sections[model].consultAll(sink);
      model = firstChild[model] + models[model].nearest(point);
    }
    return model - models.length;
  }
}
