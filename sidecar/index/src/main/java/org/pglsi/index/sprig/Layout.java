package org.pglsi.index.sprig;

/** The adaptive grid G (§3.2): the borders of its columns and of its rows. */
record Layout(Borders xs, Borders ys) {}
