\echo Use "lsi install" or "ALTER EXTENSION lsi UPDATE" to load this file. \quit

-- @include empty-path.sql

-- @replace core/31-views.sql

-- @include compare/20-rights.sql
-- @replace compare/30-contenders.sql
-- @replace compare/40-dialects.sql
-- @replace compare/50-workloads.sql
-- @replace compare/60-runs.sql
-- @replace compare/70-compare.sql
-- @replace compare/80-own.sql
-- @replace compare/90-command.sql
