package org.locsip.enablers.bsf;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/** The document in GBA-UserSecSettings (TS 29.109 annex A). */
final class UserSecuritySettings {
  private UserSecuritySettings() {}

  /** Every {@code uid}. The namespace changes with the release, so the root's is taken. */
  static List<String> publicIdentities(byte[] document, SafeXml xml)
      throws InvalidDocumentException {
    XMLStreamReader reader = xml.open(document);
    String namespace = reader.getName().getNamespaceURI();
    Set<String> identities = new LinkedHashSet<>();
    try {
      while (reader.hasNext()) {
        if (reader.next() == XMLStreamConstants.START_ELEMENT
            && reader.getLocalName().equals("uid")
            && reader.getName().getNamespaceURI().equals(namespace)) {
          identities.add(reader.getElementText().strip());
        }
      }
    } catch (XMLStreamException e) {
      throw SafeXml.malformed(e);
    }
    return List.copyOf(identities);
  }
}
