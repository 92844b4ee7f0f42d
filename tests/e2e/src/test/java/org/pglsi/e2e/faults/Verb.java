package org.pglsi.e2e.faults;

import java.util.stream.Stream;

/** The protocol's handshake and verbs, each with a statement on the table m that sends it. */
enum Verb {
  HANDSHAKE(0, "SELECT lisa_count('m', box '(0,0),(9,9)')"),
  GET_REL_SIZE(1, "SELECT * FROM m_foreign WHERE at <@ box '(0,0),(9,9)'"),
  CAN_SORT(3, "SELECT * FROM m_foreign"),
  CAN_LIMIT(4, "SELECT * FROM m_foreign"),
  EXPLAIN(5, "EXPLAIN VERBOSE SELECT * FROM m_foreign"),
  EXECUTE(6, "SELECT * FROM lisa_knn('m', point '(0,0)', 50)"),
  FETCH(7, "SELECT * FROM lisa_range('m', box '(0,0),(9,9)')"),
  END_SCAN(8, ""),
  IMPORT_SCHEMA(9, "SELECT lsi_catch_up('m_index')"),
  BUILD_BEGIN(10, "REINDEX INDEX m_index"),
  BUILD_ROWS(11, "REINDEX INDEX m_index"),
  BUILD_END(12, "REINDEX INDEX m_index"),
  APPLY(13, "SELECT lsi_catch_up('m_index')"),
  CHECKPOINT(14, "SELECT lsi_catch_up('m_index', true)"),
  VERIFY(15, "SELECT lsi_verify('m_index')"),
  IDENTIFY(16, "SELECT lsi_sidecar_id()"),
  UPLOAD(17, "SELECT * FROM lisa_within('m', 'POLYGON((0 0, 9 0, 9 9, 0 9, 0 0))')"),
  SKETCH(18, "SELECT * FROM lsi_sketch('m_index')"),
  GET_VERSION(19, "SELECT * FROM lsi_sidecar()");

  final int number;
  final String statement;

  Verb(int number, String statement) {
    this.number = number;
    this.statement = statement;
  }

  static Verb of(int number) {
    return Stream.of(values()).filter(verb -> verb.number == number).findAny().orElseThrow();
  }
}
