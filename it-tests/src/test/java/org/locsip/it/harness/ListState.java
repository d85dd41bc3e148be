package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** What a list's subscriber knows, put together from its NOTIFYs as RFC 4662 4.6 says. */
public final class ListState {
  /** Each member's latitude, "nowhere", or its instance's state and reason. */
  public final Map<String, String> members = new LinkedHashMap<>();

  public final List<byte[]> rlmi = new ArrayList<>();

  private final Watch watch;

  public ListState(Watch watch) {
    this.watch = watch;
  }

  public ListState until(Predicate<Map<String, String>> known) throws Exception {
    while (rlmi.isEmpty() || !known.test(members)) {
      next();
    }
    return this;
  }

  /** Takes the next NOTIFY, and returns what it alone says. */
  public Map<String, String> next() throws Exception {
    Message notify = watch.next();
    assertThat(notify.header("Require")).isEqualTo("eventlist");
    String type = notify.header("Content-Type");
    assertThat(type).startsWith("multipart/related;").contains("type=\"application/rlmi+xml\"");
    Map<String, String> parts = new HashMap<>();
    for (String part :
        notify.text().split("(\r\n)?--" + Pattern.quote(after("boundary=", type, ";")))) {
      if (part.contains("\r\n\r\n")) {
        parts.put(after("Content-ID: <", part, ">"), part.split("\r\n\r\n", 2)[1]);
      }
    }
    byte[] root = parts.get(after("start=\"<", type, ">")).getBytes(UTF_8);
    Element list =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(root))
            .getDocumentElement();
    assertThat(list.getAttribute("version")).isEqualTo(Integer.toString(rlmi.size()));
    if (list.getAttribute("fullState").equals("true")) {
      members.clear();
    } else {
      assertThat(rlmi).as("the first NOTIFY is the full state").isNotEmpty();
    }
    rlmi.add(root);
    Map<String, String> told = new LinkedHashMap<>();
    NodeList resources = list.getElementsByTagName("resource");
    for (int i = 0, count = resources.getLength(); i < count; i++) {
      Element resource = (Element) resources.item(i);
      Element instance = (Element) resource.getElementsByTagName("instance").item(0);
      told.put(resource.getAttribute("uri"), describe(instance, parts));
    }
    members.putAll(told);
    return told;
  }

  private static String describe(Element instance, Map<String, String> parts) {
    if (instance == null) {
      return "no instance";
    }
    if (!instance.getAttribute("state").equals("active")) {
      return (instance.getAttribute("state") + " " + instance.getAttribute("reason")).strip();
    }
    String pidf = parts.get(instance.getAttribute("cid"));
    return pidf.contains("pos>") ? after("pos>", pidf, " ") : "nowhere";
  }

  private static String after(String start, String text, String end) {
    return text.split(Pattern.quote(start), 2)[1].split(end, 2)[0];
  }
}
