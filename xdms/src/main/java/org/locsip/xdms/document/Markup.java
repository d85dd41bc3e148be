package org.locsip.xdms.document;

/** Pieces of the XML that the server writes itself. */
public final class Markup {
  public static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

  private Markup() {}

  /** An attribute, with the space before it. */
  public static String attribute(String name, Object value) {
    return " " + name + "=\"" + escape(value.toString()) + "\"";
  }

  public static String textElement(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name + ">";
  }

  /** Declares a prefix or, if that is empty, the default namespace. */
  public static String binding(String prefix, String namespace) {
    return attribute(prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, namespace);
  }

  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                case '"' -> escaped.append("&quot;");
                case '\t', '\n', '\r' -> escaped.append("&#").append(c).append(';');
                default -> escaped.appendCodePoint(isXmlCharacter(c) ? c : 0xFFFD);
              }
            });
    return escaped.toString();
  }

  /** XML 1.0 2.2, white space aside. */
  static boolean isXmlCharacter(int c) {
    return (c >= ' ' && c < 0xD800) || (c >= 0xE000 && c <= 0xFFFD) || c > 0xFFFF;
  }
}
