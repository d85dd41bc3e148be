package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.locsip.location.xml.XmlText.attribute;
import static org.locsip.location.xml.XmlText.element;

import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import org.locsip.location.xml.XmlText;
import org.locsip.xdms.store.DocumentStore.Entry;
import org.locsip.xdms.store.Version;
import org.locsip.xdms.usage.Usage;
import org.locsip.xdms.usage.Validation;

/** The documents in which the server describes itself and a user's home directories. */
final class GeneratedDocuments {
  private GeneratedDocuments() {}

  /** RFC 4825 12. */
  static Version capabilities() {
    StringBuilder xml = open("xcap-caps", Usage.CAPABILITIES).append("  <auids>\n");
    for (Usage usage : Usage.values()) {
      xml.append("    ").append(element("auid", usage.auid())).append('\n');
    }
    xml.append("  </auids>\n  <extensions/>\n  <namespaces>\n");
    for (String namespace : Validation.namespaces()) {
      xml.append("    ").append(element("namespace", namespace)).append('\n');
    }
    return tagged(xml.append("  </namespaces>\n</xcap-caps>\n"));
  }

  /** OMA's directory of one user's documents, with a folder for each usage. */
  static Version directory(String root, List<Entry> entries) {
    StringBuilder xml = open("xcap-directory", Usage.DIRECTORY);
    for (Usage usage : Usage.values()) {
      if (usage.isStored()) {
        xml.append("  <folder").append(attribute("auid", usage.auid())).append(">\n");
        entries.stream()
            .filter(entry -> entry.id().auid().equals(usage.auid()))
            .forEach(entry -> xml.append(entry(root, entry)));
        xml.append("  </folder>\n");
      }
    }
    return tagged(xml.append("</xcap-directory>\n"));
  }

  /** The text of a document, as far as its root's start tag. */
  static StringBuilder open(String root, Usage usage) {
    return new StringBuilder(XmlText.DECLARATION + "\n")
        .append("<" + root + XmlText.xmlns("", usage.namespace()) + ">\n");
  }

  private static String entry(String root, Entry entry) {
    return "    <entry"
        + attribute("uri", RequestTarget.documentUrl(root, entry.id()))
        + attribute("etag", entry.etag())
        + attribute("last-modified", entry.modified().truncatedTo(ChronoUnit.SECONDS))
        + attribute("size", entry.size())
        + "/>\n";
  }

  /** The tag is a hash of the content, and so the same on every node. */
  private static Version tagged(StringBuilder xml) {
    byte[] content = xml.toString().getBytes(UTF_8);
    return new Version(UUID.nameUUIDFromBytes(content).toString().replace("-", ""), content);
  }
}
