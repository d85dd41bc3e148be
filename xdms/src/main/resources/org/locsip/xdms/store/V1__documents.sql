-- One script serves H2 and PostgreSQL. Once released it must never change: add another.

-- A user's document, byte for byte. xui is the owner's canonical URI.
CREATE TABLE xcap_document (
  xui      VARCHAR(255) NOT NULL,
  auid     VARCHAR(255) NOT NULL,
  name     VARCHAR(255) NOT NULL,
  etag     VARCHAR(64) NOT NULL,
  modified TIMESTAMP WITH TIME ZONE NOT NULL,
  content  BYTEA NOT NULL,
  PRIMARY KEY (xui, auid, name)
);

-- The document that defines each RLS service. The key makes service URIs unique (RFC 4826 4.4.5).
CREATE TABLE rls_service (
  uri  VARCHAR(512) PRIMARY KEY,
  xui  VARCHAR(255) NOT NULL,
  auid VARCHAR(255) NOT NULL,
  name VARCHAR(255) NOT NULL,
  FOREIGN KEY (xui, auid, name) REFERENCES xcap_document (xui, auid, name) ON DELETE CASCADE
);
CREATE INDEX rls_service_document ON rls_service (xui, auid, name);

-- The entity tag of a usage's global index, which is computed from users' documents.
CREATE TABLE global_index (
  auid VARCHAR(255) PRIMARY KEY,
  etag VARCHAR(64) NOT NULL
);
INSERT INTO global_index (auid, etag) VALUES ('rls-services', 'empty');
