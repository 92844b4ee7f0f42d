package org.pglsi.benchmarks.papers;

/** The states of the LISA paper's update experiment: its Init, AI and AD. */
enum Stage {
  BUILT("built on half"),
  INSERTED("after inserts"),
  DELETED("after deletes");

  final String title;

  Stage(String title) {
    this.title = title;
  }

  /** The name of an entrant's figures in this state. */
  String of(Entrant entrant) {
    return entrant.key() + "." + this;
  }
}
