package org.pglsi.index.kernel;

/**
 * Picks a kernel's Vector API twin when the JVM has the module and {@code -Dlsi.vector=false} is
 * not set. Twins are loaded by name, so nothing else links against the incubating module.
 */
public final class KernelChoice {
  private KernelChoice() {}

  public static boolean vectorsEnabled() {
    return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
        && Boolean.parseBoolean(System.getProperty("lsi.vector", "true"));
  }

  /** Whether {@code -Dlsi.vector=true} asks for the twins from the first call on, warm or not. */
  public static boolean vectorsDemanded() {
    return Boolean.getBoolean("lsi.vector");
  }

  public static <T> T choose(Class<T> kernel, T plain) {
    return vectorsEnabled() ? vectorTwin(kernel) : plain;
  }

  /** Instantiates {@code VectorX} from the package of the interface {@code X}. */
  public static <T> T vectorTwin(Class<T> kernel) {
    String name = kernel.getPackageName() + ".Vector" + kernel.getSimpleName();
    try {
      return Class.forName(name).asSubclass(kernel).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot load " + name + "; start with -Dlsi.vector=false", e);
    }
  }
}
