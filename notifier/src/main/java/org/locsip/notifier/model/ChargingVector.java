package org.locsip.notifier.model;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The P-Charging-Vector header (RFC 7315 4.6). A parameter that cannot be read is absent. */
public record ChargingVector(@Nullable String icid, @Nullable String origIoi) {
  private static final Pattern PARAMETER =
      Pattern.compile(
          "(?<![^;\\s])([\\w-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;,\\s\"]++))");

  /** What stands between semicolons. A quoted string may hold one, and may be left open. */
  private static final Pattern ITEM =
      Pattern.compile("(?:[^;\"]++|\"(?:[^\"\\\\]++|\\\\.)*+\"?)++");

  public static ChargingVector parse(@Nullable String header) {
    Map<String, String> values = new HashMap<>();
    Matcher parameter = PARAMETER.matcher(header == null ? "" : header);
    while (parameter.find()) {
      String quoted = parameter.group(2);
      String value = quoted == null ? parameter.group(3) : quoted.replaceAll("\\\\(.)", "$1");
      if (!value.isEmpty()) {
        values.putIfAbsent(parameter.group(1).toLowerCase(Locale.ROOT), value);
      }
    }
    return new ChargingVector(values.get("icid-value"), values.get("orig-ioi"));
  }

  /** The header for the response to a request that had this one (TS 24.229 5.7.1.2). */
  public static String answering(String header, String ownIoi) {
    return withIoi(header, "term-ioi", ownIoi);
  }

  /** The header for a request of ours, made for a SUBSCRIBE that had this one. */
  public static String requesting(String header, String ownIoi) {
    return withIoi(without(header, "term-ioi"), "orig-ioi", ownIoi);
  }

  private static String withIoi(String header, String name, String ioi) {
    String others = without(header, name);
    return (others.isEmpty() ? "" : others + ";") + name + "=" + ioi;
  }

  private static String without(String header, String name) {
    return ITEM.matcher(header)
        .results()
        .map(item -> item.group().strip())
        .filter(item -> !item.isEmpty() && !item.split("=", 2)[0].strip().equalsIgnoreCase(name))
        .collect(Collectors.joining(";"));
  }
}
