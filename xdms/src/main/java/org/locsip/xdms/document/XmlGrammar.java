package org.locsip.xdms.document;

/** Productions of XML's grammar, as regular expressions. */
final class XmlGrammar {

  /** XML 1.0 2.3: the outline of an attribute's value. Only a parser can judge its references. */
  static final String ATT_VALUE = "\"[^\"<]*+\"|'[^'<]*+'";

  private static final String NAME_START =
      "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D"
          + "\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD"
          + "\\x{10000}-\\x{EFFFF}";

  /** XML 1.0 2.3: a name without a colon. */
  static final String NC_NAME =
      "[" + NAME_START + "][" + NAME_START + "0-9.\\xB7\\u0300-\\u036F\\u203F\\u2040-]*+";

  private XmlGrammar() {}
}
