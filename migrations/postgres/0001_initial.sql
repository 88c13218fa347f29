-- The twin of sqlite/0001_initial.sql. Times are milliseconds since 1970. A released migration is never edited.

CREATE TABLE projects (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    -- Stands in the app's pages, so it is no secret.
    public_key TEXT NOT NULL UNIQUE,
    -- JSON: a list of origins.
    origins TEXT NOT NULL,
    -- JSON: null, or a kind and an address.
    tracker TEXT NOT NULL,
    created BIGINT NOT NULL
);

CREATE TABLE tokens (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    is_admin BOOLEAN NOT NULL,
    created BIGINT NOT NULL
);

CREATE TABLE traces (
    serial BIGINT PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    id TEXT NOT NULL UNIQUE,
    project TEXT NOT NULL REFERENCES projects,
    name TEXT NOT NULL,
    url TEXT NOT NULL,
    app TEXT NOT NULL,
    steps BIGINT NOT NULL,
    -- The visitor's report that it was made from, which must not give a second trace.
    source TEXT UNIQUE,
    created BIGINT NOT NULL,
    -- The rest follows the latest reduction, so that lists can use indexes.
    reduction BIGINT NOT NULL,
    status TEXT NOT NULL,
    error_group TEXT NOT NULL,
    search TEXT NOT NULL
);
CREATE INDEX traces_by_status ON traces (status, serial);
CREATE INDEX traces_by_app ON traces (app, serial);
CREATE INDEX traces_by_app_and_status ON traces (app, status, serial);
CREATE INDEX traces_by_group ON traces (error_group, serial);
CREATE INDEX traces_by_age ON traces (created);
CREATE EXTENSION IF NOT EXISTS pg_trgm;
CREATE INDEX traces_by_text ON traces USING gin (search gin_trgm_ops);

CREATE TABLE error_groups (
    id TEXT PRIMARY KEY,
    app TEXT NOT NULL,
    size BIGINT NOT NULL,
    -- The serial of its newest trace.
    latest BIGINT NOT NULL
);
CREATE INDEX error_groups_by_latest ON error_groups (latest);
CREATE INDEX error_groups_by_app ON error_groups (app, latest);

CREATE TABLE reductions (
    trace TEXT NOT NULL REFERENCES traces (id) ON DELETE CASCADE,
    number BIGINT NOT NULL,
    -- JSON: null, or a symptom as a trace stores it.
    symptom TEXT NOT NULL,
    -- The symptom in words, with its place in the original file, once a worker has found that.
    symptom_words TEXT,
    -- JSON: a strategy and a level.
    method TEXT NOT NULL,
    status TEXT NOT NULL,
    tries BIGINT NOT NULL,
    -- Known only to the latest try, so that no earlier one can write.
    lease TEXT,
    stage TEXT,
    steps BIGINT,
    replays BIGINT NOT NULL,
    message TEXT,
    created BIGINT NOT NULL,
    finished BIGINT,
    PRIMARY KEY (trace, number)
);

CREATE TABLE bodies (
    -- SHA-256, of the bytes before they were packed.
    hash TEXT PRIMARY KEY,
    gzip BYTEA NOT NULL
);

CREATE TABLE files (
    trace TEXT NOT NULL REFERENCES traces (id) ON DELETE CASCADE,
    -- 0 for the original.
    reduction BIGINT NOT NULL,
    name TEXT NOT NULL,
    -- The file without its bodies.
    gzip BYTEA NOT NULL,
    PRIMARY KEY (trace, reduction, name)
);

CREATE TABLE file_bodies (
    trace TEXT NOT NULL REFERENCES traces (id) ON DELETE CASCADE,
    reduction BIGINT NOT NULL,
    name TEXT NOT NULL,
    -- Where it goes, in bytes from the start of the file without its bodies.
    place BIGINT NOT NULL,
    hash TEXT NOT NULL REFERENCES bodies,
    PRIMARY KEY (trace, reduction, name, place)
);
CREATE INDEX file_bodies_by_hash ON file_bodies (hash);

CREATE TABLE shares (
    id TEXT PRIMARY KEY,
    trace TEXT NOT NULL REFERENCES traces (id) ON DELETE CASCADE,
    hash TEXT NOT NULL UNIQUE,
    created BIGINT NOT NULL
);
CREATE INDEX shares_by_trace ON shares (trace);

CREATE TABLE source_maps (
    app TEXT NOT NULL,
    -- The end of the path, by which a script's map is looked for.
    name TEXT NOT NULL,
    path TEXT NOT NULL,
    gzip BYTEA NOT NULL,
    created BIGINT NOT NULL,
    PRIMARY KEY (app, name, path)
);

-- What script tags have sent, until it expires.
CREATE TABLE visits (
    -- The project's id, a slash, and the id that the page chose.
    id TEXT PRIMARY KEY,
    bytes BIGINT NOT NULL,
    updated BIGINT NOT NULL
);
CREATE INDEX visits_by_age ON visits (updated);

CREATE TABLE batches (
    visit TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
    name TEXT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (visit, name)
);

-- What was fetched for visits, because their pages could not read it.
CREATE TABLE resources (
    -- SHA-256 of the project's id and the address.
    id TEXT PRIMARY KEY,
    -- JSON: the answer without its body.
    answer TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES bodies,
    fetched BIGINT NOT NULL
);
CREATE INDEX resources_by_hash ON resources (hash);
