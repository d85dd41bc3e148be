package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/**
 * The body of a list's NOTIFY: its RLMI as text and as XML, and its parts and lists by Content-ID.
 */
record ListBody(
    String rlmi, Element list, Map<String, String> parts, Map<String, ListBody> nested) {
  static ListBody of(Message notify) {
    return of(notify.header("Content-Type"), notify.text());
  }

  private static ListBody of(String type, String text) {
    assertThat(type).startsWith("multipart/related;").contains("type=\"application/rlmi+xml\"");
    Map<String, String> parts = new HashMap<>();
    Map<String, ListBody> nested = new HashMap<>();
    for (String part : text.split("(\r\n)?--" + Pattern.quote(after("boundary=", type, ";")))) {
      if (part.contains("\r\n\r\n")) {
        String id = after("Content-ID: <", part, ">");
        String partType = after("Content-Type: ", part, "\r\n");
        parts.put(id, part.split("\r\n\r\n", 2)[1]);
        if (partType.contains("application/rlmi+xml\"")) {
          nested.put(id, of(partType, parts.get(id)));
        }
      }
    }
    String rlmi = parts.get(after("start=\"<", type, ">"));
    try {
      Element list =
          DocumentBuilderFactory.newDefaultNSInstance()
              .newDocumentBuilder()
              .parse(new InputSource(new StringReader(rlmi)))
              .getDocumentElement();
      return new ListBody(rlmi, list, parts, nested);
    } catch (IOException | ParserConfigurationException | SAXException e) {
      throw new AssertionError("malformed RLMI: " + rlmi, e);
    }
  }

  List<Element> elements(String name) {
    NodeList found = list.getElementsByTagName(name);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i)).toList();
  }

  static String after(String start, String text, String end) {
    return text.split(Pattern.quote(start), 2)[1].split(end, 2)[0];
  }
}
