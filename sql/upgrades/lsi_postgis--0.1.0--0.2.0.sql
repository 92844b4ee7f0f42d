\echo Use "lsi install" or "ALTER EXTENSION lsi_postgis UPDATE" to load this file. \quit

-- @include postgis-path.sql
-- @include postgis/20-operators.sql
