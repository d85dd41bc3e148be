package org.locsip.xdms.document;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds tags in text that a parser has accepted. StAX does not promise exact offsets, and an edit
 * must leave every other character alone.
 */
record Tags(String text) {
  private static final Pattern NAME = Pattern.compile("<[^\\s/>]++");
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

  /**
   * The attribute that is spelled so in a start tag. If it has none, an empty span after the last
   * attribute.
   */
  Span attribute(int tagStart, String spelling) {
    Matcher matcher = NAME.matcher(text);
    int at = tagStart;
    while (matcher.region(at, text.length()).lookingAt()) {
      if (at > tagStart && matcher.group(1).equals(spelling)) {
        return new Span(at, matcher.start(2), matcher.end());
      }
      at = matcher.end();
      matcher.usePattern(ATTRIBUTE);
    }
    return new Span(at, at, at);
  }
}
