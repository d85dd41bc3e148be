package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.w3c.dom.Element;

/** What a list's subscriber knows, put together from its NOTIFYs as RFC 4662 4.6 says. */
public final class ListState {
  /** Each member's latitude, "nowhere", or its instance's state and reason. */
  public final Map<String, String> members = new LinkedHashMap<>();

  public final List<byte[]> rlmi = new ArrayList<>();

  public final List<byte[]> nestedRlmi = new ArrayList<>();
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
    ListBody body = ListBody.of(notify);
    Element list = body.list();
    assertThat(list.getAttribute("version")).isEqualTo(Integer.toString(rlmi.size()));
    if (list.getAttribute("fullState").equals("true")) {
      members.clear();
    } else {
      assertThat(rlmi).as("the first NOTIFY is the full state").isNotEmpty();
    }
    rlmi.add(body.rlmi().getBytes(UTF_8));
    Map<String, String> told = statesIn(body);
    members.putAll(told);
    return told;
  }

  private Map<String, String> statesIn(ListBody body) {
    Map<String, String> told = new LinkedHashMap<>();
    for (Element resource : body.elements("resource")) {
      Element instance = (Element) resource.getElementsByTagName("instance").item(0);
      ListBody inner = instance == null ? null : body.nested().get(instance.getAttribute("cid"));
      if (inner == null) {
        told.put(resource.getAttribute("uri"), describe(instance, body.parts()));
      } else {
        nestedRlmi.add(inner.rlmi().getBytes(UTF_8));
        told.putAll(statesIn(inner));
      }
    }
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
    return pidf.contains("pos>") ? ListBody.after("pos>", pidf, " ") : "nowhere";
  }
}
