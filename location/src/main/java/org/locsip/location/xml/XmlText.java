package org.locsip.location.xml;

/**
 * Writes pieces of XML as text. A parser reads back exactly the value that was given, except that a
 * character which XML 1.0 cannot hold becomes U+FFFD.
 */
public final class XmlText {
  public static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";

  private XmlText() {}

  /** An attribute, with the space before it. */
  public static String attribute(String name, Object value) {
    return " " + name + "=\"" + escape(value.toString()) + '"';
  }

  /** The attribute that declares a prefix or, if that is empty, the default namespace. */
  public static String xmlns(String prefix, String namespace) {
    return attribute(xmlnsName(prefix), namespace);
  }

  /** An element that holds only text. */
  public static String element(String name, String text) {
    return "<" + name + ">" + escape(text, false) + "</" + name + ">";
  }

  /** Escapes text for element content, or for an attribute in double quotes. */
  public static String escape(String text) {
    return escape(text, true);
  }

  /** Outside an attribute, quotes, tabs and line feeds stay as they are. */
  public static String escape(String text, boolean inAttribute) {
    int first = 0;
    while (first < text.length() && isOrdinary(text.charAt(first))) {
      first++;
    }
    if (first == text.length()) {
      return text;
    }
    StringBuilder escaped = new StringBuilder(text.length() + 16).append(text, 0, first);
    for (int i = first; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (c) {
        case '<' -> escaped.append("&lt;");
        case '>' -> escaped.append("&gt;");
        case '&' -> escaped.append("&amp;");
        case '\r' -> escaped.append("&#13;");
        case '"' -> escaped.append(inAttribute ? "&quot;" : "\"");
        case '\n' -> escaped.append(inAttribute ? "&#10;" : "\n");
        case '\t' -> escaped.append(inAttribute ? "&#9;" : "\t");
        default -> escaped.appendCodePoint(isXmlCharacter(c) ? c : 0xFFFD);
      }
    }
    return escaped.toString();
  }

  /** Replaces each control character, and each that XML 1.0 cannot hold, with a space. */
  public static String withoutControls(String text) {
    StringBuilder line = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> line.appendCodePoint(isXmlCharacter(c) && !Character.isISOControl(c) ? c : ' '));
    return line.toString();
  }

  static String xmlnsName(String prefix) {
    return prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix;
  }

  /** The fast path: most text has only these characters, and is returned without a copy. */
  private static boolean isOrdinary(char c) {
    return c > '>' ? c < 0xD800 : c == ' ' || (c > '&' && c < '<');
  }

  /** XML 1.0 2.2, without tab, line feed and carriage return. */
  private static boolean isXmlCharacter(int c) {
    return (c >= ' ' && c < 0xD800) || (c >= 0xE000 && c <= 0xFFFD) || c > 0xFFFF;
  }
}
