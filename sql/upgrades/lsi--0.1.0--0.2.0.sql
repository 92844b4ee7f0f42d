\echo Use "lsi install" or "ALTER EXTENSION lsi UPDATE" to load this file. \quit

-- @include empty-path.sql

-- @replace parts/31-views.sql
