-- A final dot on a host no longer makes another user, so documents move to the name without it.
-- Where that user has a document of the same name, it stays, and the moved one gets a suffix.
DROP TABLE IF EXISTS moved_document;
CREATE TABLE moved_document AS
SELECT xui, auid, name, LEFT(xui, LENGTH(xui) - 1) AS new_xui,
       CASE WHEN EXISTS (SELECT 1 FROM xcap_document plain
                         WHERE plain.xui || '.' = dotted.xui
                           AND plain.auid = dotted.auid AND plain.name = dotted.name)
            THEN LEFT(name, 180) || '.final-dot-' || etag
            ELSE name END AS new_name
FROM xcap_document dotted
WHERE xui LIKE '%.' AND xui NOT LIKE '%..';

-- Copied and then deleted, since rls_service refers to the key.
INSERT INTO xcap_document (xui, auid, name, etag, modified, content)
SELECT m.new_xui, m.auid, m.new_name, d.etag, d.modified, d.content
FROM moved_document m
JOIN xcap_document d ON d.xui = m.xui AND d.auid = m.auid AND d.name = m.name;

UPDATE rls_service s
SET (xui, name) = (SELECT new_xui, new_name FROM moved_document m
                   WHERE m.xui = s.xui AND m.auid = s.auid AND m.name = s.name)
WHERE xui IN (SELECT xui FROM moved_document);

DELETE FROM xcap_document WHERE xui IN (SELECT xui FROM moved_document);

DROP TABLE moved_document;

-- A service's key is a user's URI and then its parameters. One that is taken keeps its dot.
UPDATE rls_service s
SET uri = REGEXP_REPLACE(uri, '(?<!;[^@]{0,255})[.](?=(?:;[^@]*)?$)', '')
WHERE (uri LIKE 'sip:%@%.' AND uri NOT LIKE '%;%' OR uri LIKE 'sip:%@%.;%')
  AND NOT EXISTS (SELECT 1 FROM rls_service taken
                  WHERE taken.uri = REGEXP_REPLACE(s.uri, '(?<!;[^@]{0,255})[.](?=(?:;[^@]*)?$)', ''));
