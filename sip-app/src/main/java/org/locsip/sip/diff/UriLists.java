package org.locsip.sip.diff;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.notifier.xcapdiff.Selection;

/** Reads the flat list of XCAP URIs in a SUBSCRIBE, and ignores all else in it (RFC 5875 4.4). */
record UriLists(SafeXml xml, XcapPaths paths) {
  private static final int MAX_ENTRIES = 64;
  private static final int MAX_URI_LENGTH = 2_048;
  private static final String NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";

  Set<Selection> read(byte[] document, Set<UserId> subscriber) throws InvalidDocumentException {
    Element root = xml.read(document);
    if (!is(root, "resource-lists")) {
      throw new InvalidDocumentException("the root must be resource-lists in " + NAMESPACE);
    }
    List<Element> entries =
        root.children().stream()
            .filter(child -> is(child, "list"))
            .flatMap(list -> list.children().stream())
            .filter(child -> is(child, "entry"))
            .toList();
    if (entries.size() > MAX_ENTRIES) {
      throw new InvalidDocumentException("over the limit of " + MAX_ENTRIES + " entries");
    }
    Set<Selection> selections = new HashSet<>();
    for (Element entry : entries) {
      String uri = entry.attribute("uri");
      if (uri == null) {
        throw new InvalidDocumentException("an entry has no uri");
      }
      if (uri.length() > MAX_URI_LENGTH) {
        throw new InvalidDocumentException(
            "a uri is over the limit of " + MAX_URI_LENGTH + " characters");
      }
      selections.addAll(paths.select(uri, subscriber));
    }
    return selections;
  }

  private static boolean is(Element element, String name) {
    return element.namespace().equals(NAMESPACE) && element.name().equals(name);
  }
}
