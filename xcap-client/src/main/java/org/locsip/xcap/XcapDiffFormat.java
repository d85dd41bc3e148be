package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.location.xml.XmlText;

/**
 * The bodies of an {@code xcap-diff} subscription (RFC 5874, RFC 5875), as a subscriber needs them.
 */
public final class XcapDiffFormat {
  public static final String EVENT = "xcap-diff";
  public static final String MEDIA_TYPE = "application/xcap-diff+xml";
  public static final String URI_LIST_TYPE = "application/resource-lists+xml";

  private static final String NAMESPACE = "urn:ietf:params:xml:ns:xcap-diff";
  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);

  /**
   * One {@code document} of a NOTIFY.
   *
   * @param sel its URI, as the notifier spelt it
   * @param newEtag unquoted; null if it was removed
   */
  record Change(String sel, @Nullable String newEtag) {}

  private XcapDiffFormat() {}

  /** The body of a SUBSCRIBE. Each URI is relative to the XCAP root. */
  public static byte[] uriList(List<String> uris) {
    return uris.stream()
        .map(uri -> "<entry" + XmlText.attribute("uri", uri) + "/>")
        .collect(
            Collectors.joining(
                "",
                "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>",
                "</list></resource-lists>"))
        .getBytes(UTF_8);
  }

  /** The changes in the body of a NOTIFY, in order. Patches are passed over. */
  static List<Change> read(byte[] body) throws InvalidDocumentException {
    Element root = XML.read(body);
    if (!root.namespace().equals(NAMESPACE) || !root.name().equals("xcap-diff")) {
      throw new InvalidDocumentException("the root must be xcap-diff in " + NAMESPACE);
    }
    return root.children(NAMESPACE, "document").stream()
        .map(
            document ->
                new Change(
                    Objects.toString(document.attribute("sel"), ""),
                    document.attribute("new-etag")))
        .toList();
  }
}
