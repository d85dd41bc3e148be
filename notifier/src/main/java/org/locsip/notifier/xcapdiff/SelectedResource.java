package org.locsip.notifier.xcapdiff;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A selected resource that exists.
 *
 * @param version a document's entity tag, or a digest of a component
 * @param content an element's XML or an attribute's value, if it can be shown
 * @param namespaces those in scope at an element, by prefix; the default one has the empty prefix
 */
public record SelectedResource(
    Name name, String version, @Nullable String content, Map<String, String> namespaces) {

  /** With its headers, a NOTIFY with a body of this size still fits in a datagram. */
  static final int MAX_BODY_BYTES = 60_000;

  /** The elements of RFC 5874 3. */
  public enum Kind {
    DOCUMENT,
    ELEMENT,
    ATTRIBUTE
  }

  /** What a NOTIFY calls a resource. */
  public record Name(Kind kind, String sel) {}

  public static SelectedResource document(String sel, String etag) {
    return new SelectedResource(new Name(Kind.DOCUMENT, sel), etag, null, Map.of());
  }

  public static SelectedResource attribute(String sel, String value) {
    return component(new Name(Kind.ATTRIBUTE, sel), value, Map.of());
  }

  /** The XML must be one element, and well-formed where these namespaces are in scope. */
  public static SelectedResource element(String sel, String xml, Map<String, String> namespaces) {
    return component(new Name(Kind.ELEMENT, sel), xml, new TreeMap<>(namespaces));
  }

  /** Tells only that it exists. */
  public SelectedResource withoutContent() {
    return new SelectedResource(name, "unshown " + version, null, Map.of());
  }

  /** What no NOTIFY could carry is not kept while the others are read. */
  private static SelectedResource component(
      Name name, String content, Map<String, String> namespaces) {
    String all = namespaces + content;
    SelectedResource found = new SelectedResource(name, digest(all), content, namespaces);
    return all.length() > MAX_BODY_BYTES ? found.withoutContent() : found;
  }

  private static String digest(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JDK has no SHA-256", e);
    }
  }
}
