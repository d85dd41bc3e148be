package org.locsip.cli.subscriber;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.locsip.cli.common.Text;

/** The server's answers about an erasure, and their words. */
final class ErasureText {
  private ErasureText() {}

  record Plan(List<String> identities, Map<String, Integer> held, boolean unfinished) {
    List<String> lines() {
      List<String> lines = new ArrayList<>(List.of("Held about " + names(identities) + ":"));
      lines.addAll(counts(held));
      if (unfinished) {
        lines.add("An earlier erasure is unfinished. This one finishes it.");
      }
      return lines;
    }
  }

  record Report(
      List<String> identities,
      String pseudonym,
      Map<String, Integer> erased,
      List<String> left,
      boolean finished) {
    List<String> lines() {
      List<String> lines = new ArrayList<>(List.of("Erased " + names(identities) + ":"));
      lines.addAll(counts(erased));
      lines.add("The logs now say " + pseudonym + ".");
      lines.add("Left:");
      left.forEach(each -> lines.add("  " + each));
      return lines;
    }
  }

  private static String names(List<String> identities) {
    return Text.oneLine(String.join(" and ", identities));
  }

  /** A kind such as {@code trackerTokens} becomes words. */
  private static List<String> counts(Map<String, Integer> byKind) {
    List<String> lines =
        byKind.entrySet().stream()
            .filter(each -> each.getValue() > 0)
            .map(
                each ->
                    "  %s: %s"
                        .formatted(
                            each.getKey().replaceAll("(?=[A-Z])", " ").toLowerCase(Locale.ROOT),
                            each.getValue()))
            .toList();
    return lines.isEmpty() ? List.of("  nothing but any lines in the logs") : lines;
  }
}
