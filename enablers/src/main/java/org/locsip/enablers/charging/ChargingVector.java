package org.locsip.enablers.charging;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a record takes from P-Charging-Vector. A parameter that cannot be read is absent. */
record ChargingVector(@Nullable String icid, @Nullable String origIoi, @Nullable String termIoi) {
  private static final Pattern PARAMETER =
      Pattern.compile(
          "(?<![^;\\s])([\\w-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;,\\s\"]++))");

  static ChargingVector parse(@Nullable String header) {
    Map<String, String> values = new HashMap<>();
    Matcher parameter = PARAMETER.matcher(header == null ? "" : header);
    while (parameter.find()) {
      String quoted = parameter.group(2);
      String value = quoted == null ? parameter.group(3) : quoted.replaceAll("\\\\(.)", "$1");
      if (!value.isEmpty()) {
        values.putIfAbsent(parameter.group(1).toLowerCase(Locale.ROOT), value);
      }
    }
    return new ChargingVector(
        values.get("icid-value"), values.get("orig-ioi"), values.get("term-ioi"));
  }
}
