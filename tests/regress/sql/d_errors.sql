CREATE INDEX ON places USING lisa (name);
CREATE INDEX ON places USING rsmi (location, location);
CREATE INDEX ON places USING lisa (location) INCLUDE (name);
CREATE INDEX ON places USING lisa (location) WITH (partitioning = best);
CREATE INDEX ON places USING rsmi (location) WITH (page_capacity = 1);

CREATE TABLE bare (spot point);
SELECT * FROM lisa_range('bare', box '(0,0),(1,1)');
SELECT * FROM rsmi_knn_rows(NULL::bare, point(0, 0), 1);
SELECT * FROM lisa_range('places_rsmi', box '(0,0),(1,1)');
SELECT * FROM lisa_range('lsi_indexes', box '(0,0),(1,1)');
SELECT * FROM lisa_range_rows(1, box '(0,0),(1,1)');
CREATE INDEX first ON bare USING lisa (spot);
CREATE INDEX second ON bare USING lisa (spot);
SELECT lisa_count('bare', box '(0,0),(1,1)');
SELECT lisa_count('second', box '(0,0),(1,1)');
DROP TABLE bare;

SELECT * FROM rsmi_knn('places', point(0, 0), -1);
SELECT * FROM lisa_range('places', 170, 0, -170, 10);
SELECT * FROM lisa_range('places', 0, 10, 1, 0);
