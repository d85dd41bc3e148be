package org.locsip.xdms.document;

import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;

/** The query of an XCAP URI, whose xmlns() parts bind prefixes (RFC 4825 6.4). */
final class XPointer {
  private XPointer() {}

  /** Namespaces by prefix. Parts of other schemes are ignored, and so is one that never ends. */
  static Map<String, String> bindings(String query) {
    Map<String, String> bindings = new HashMap<>();
    StringBuilder part = new StringBuilder();
    int depth = 0;
    for (int i = 0; i < query.length(); i++) {
      char c = query.charAt(i);
      if (c == '^' && i + 1 < query.length()) {
        part.append(query.charAt(++i));
      } else if (c == ')' && depth == 1) {
        bind(part.toString().strip(), bindings);
        part.setLength(0);
        depth = 0;
      } else {
        part.append(c);
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      }
    }
    bindings.put(XMLConstants.XML_NS_PREFIX, XMLConstants.XML_NS_URI);
    bindings.remove(XMLConstants.XMLNS_ATTRIBUTE);
    return bindings;
  }

  private static void bind(String part, Map<String, String> bindings) {
    int equals = part.indexOf('=');
    if (part.startsWith("xmlns(") && equals > 0 && equals < part.length() - 1) {
      String prefix = part.substring("xmlns(".length(), equals).strip();
      bindings.put(prefix, part.substring(equals + 1).strip());
    }
  }
}
