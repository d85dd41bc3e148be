-- A transactional outbox. A row is committed with each change to a document, and deleted once the
-- change is in force on every node. An empty tag stands for no document.
CREATE TABLE IF NOT EXISTS pending_change (
  xui           VARCHAR(255) NOT NULL,
  auid          VARCHAR(255) NOT NULL,
  name          VARCHAR(255) NOT NULL,
  previous_etag VARCHAR(64) NOT NULL,
  new_etag      VARCHAR(64) NOT NULL,
  PRIMARY KEY (xui, auid, name, previous_etag, new_etag)
);
