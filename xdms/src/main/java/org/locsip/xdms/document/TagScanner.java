package org.locsip.xdms.document;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds tags in text that a parser has accepted. StAX does not promise exact offsets, and an edit
 * must leave every other character alone.
 */
record TagScanner(String text) {
  private static final Pattern ATTRIBUTE =
      Pattern.compile("\\s++([^\\s=/>]++)\\s*+=\\s*+(\"[^\"]*+\"|'[^']*+')");

  /** Where an attribute stands: from the white space before it, and its quoted value. */
  record Span(int start, int valueStart, int end) {}

  /** The next start or end tag, past any comments, CDATA sections and processing instructions. */
  int next(int from) {
    int at = text.indexOf('<', from);
    while (text.charAt(at + 1) == '!' || text.charAt(at + 1) == '?') {
      int close;
      if (text.startsWith("<!--", at)) {
        close = text.indexOf("-->", at + "<!--".length());
      } else {
        close = text.indexOf(text.charAt(at + 1) == '?' ? "?>" : "]]>", at);
      }
      at = text.indexOf('<', close);
    }
    return at;
  }

  /** The offset after the tag that starts here. An attribute's value may hold a ">". */
  int end(int tagStart) {
    int at = tagStart;
    for (char c = text.charAt(at); c != '>'; c = text.charAt(++at)) {
      if (c == '"' || c == '\'') {
        at = text.indexOf(c, at + 1);
      }
    }
    return at + 1;
  }

  /** Whether the tag that ends here is like {@code <a/>}. */
  boolean closesItself(int tagEnd) {
    return text.charAt(tagEnd - 2) == '/';
  }

  /** The attributes and namespace declarations of a start tag, by their spelling. */
  Map<String, Span> attributes(int tagStart) {
    Map<String, Span> spans = new HashMap<>();
    Matcher attribute = ATTRIBUTE.matcher(text).region(endOfName(tagStart), text.length());
    while (attribute.lookingAt()) {
      spans.put(
          attribute.group(1), new Span(attribute.start(), attribute.start(2), attribute.end()));
      attribute.region(attribute.end(), text.length());
    }
    return spans;
  }

  int endOfName(int tagStart) {
    int at = tagStart;
    while (" \t\r\n/>".indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return at;
  }

  int endOfAttributes(int tagStart) {
    return attributes(tagStart).values().stream()
        .mapToInt(Span::end)
        .max()
        .orElse(endOfName(tagStart));
  }
}
