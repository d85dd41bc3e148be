package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The release's rules for Prometheus. Each group is checked on a server that has its feature. */
public final class AlertRules {
  public static final Path FILE =
      WildFly.PROJECT.resolve("ear/src/main/release/etc/prometheus-alerts.yml");

  private static final Pattern EXPRESSION = Pattern.compile("(?s)expr:(.*?)\n {8}\\w+:");

  /** A name with an underscore that is no function. Prometheus makes {@code up} itself. */
  private static final Pattern METRIC = Pattern.compile("\\b[a-z]++(?:_[a-z]++)++(?!\\()");

  private AlertRules() {}

  public static void assertMetricsExist(String group, int httpPort) throws IOException {
    String rules = Files.readString(FILE).split("- name: " + group + "\n")[1].split("- name: ")[0];
    List<String> named =
        EXPRESSION
            .matcher(rules)
            .results()
            .flatMap(expression -> METRIC.matcher(expression.group(1)).results())
            .map(MatchResult::group)
            .toList();
    URI url = URI.create("http://127.0.0.1:" + httpPort + "/metrics");
    List<String> served =
        Http.send(HttpRequest.newBuilder(url))
            .body()
            .lines()
            .map(line -> line.split("[{ ]", 2)[0])
            .distinct()
            .toList();
    assertThat(named).isNotEmpty().isSubsetOf(served);
  }
}
