-- A superuser runs this script, and others may have objects in the extension's schema. So only
-- pg_catalog is searched, and each call of our own functions has exactly their argument types.
SET LOCAL search_path = '';
