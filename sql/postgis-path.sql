-- @include empty-path.sql

-- PostgreSQL 15 has no placeholder for another extension's schema. With that schema alone on the
-- path, an exact signature can only be PostGIS's own. Nothing below may call a function.
SELECT set_config('search_path', extnamespace::regnamespace::text, true)
FROM pg_extension WHERE extname = 'postgis';
