\echo Use "lsi install" or "ALTER EXTENSION lsi UPDATE" to load this file. \quit

-- @include empty-path.sql

-- @replace parts/31-views.sql

-- @include parts/51-compare-rights.sql
-- @replace parts/52-compare-contenders.sql
-- @replace parts/53-compare-dialects.sql
-- @replace parts/54-compare-workloads.sql
-- @replace parts/55-compare-runs.sql
-- @replace parts/56-compare.sql
-- @replace parts/57-compare-own.sql
-- @replace parts/58-compare-command.sql
