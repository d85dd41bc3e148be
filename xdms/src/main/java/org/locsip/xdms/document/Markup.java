package org.locsip.xdms.document;

/** Pieces of XML's grammar, and of the XML that the server writes itself. */
public final class Markup {
  public static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

  /** XML 1.0 2.3: the outline of an attribute's value. Only a parser can judge its references. */
  static final String ATT_VALUE = "\"[^\"<]*+\"|'[^'<]*+'";

  private static final String NAME_START =
      "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D"
          + "\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD"
          + "\\x{10000}-\\x{EFFFF}";

  /** XML 1.0 2.3: a name without a colon. */
  static final String NC_NAME =
      "[" + NAME_START + "][" + NAME_START + "0-9.\\xB7\\u0300-\\u036F\\u203F\\u2040-]*+";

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
  private static boolean isXmlCharacter(int c) {
    return (c >= ' ' && c < 0xD800) || (c >= 0xE000 && c <= 0xFFFD) || c > 0xFFFF;
  }
}
