package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.settings.Settings;

/** The manual says what the server does. */
class ManualIT extends OnTheWire {
  private static final Pattern BLOCK =
      Pattern.compile("(?s)```sh\n(.*?)```(?:\n```text\n(.*?)```)?");

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  static Stream<Named<MatchResult>> examples() throws IOException {
    return blocks("subscribing.md").stream()
        .skip(1)
        .map(block -> Named.of(block.group(1).lines().findFirst().orElseThrow(), block));
  }

  @ParameterizedTest
  @MethodSource("examples")
  void anExampleForSubscribersPrintsWhatThePageShows(MatchResult example, @TempDir Path scratch)
      throws Exception {
    String setUp = blocks("subscribing.md").get(0).group(1);
    assertThat(run(setUp + example.group(1), scratch)).isEqualTo(example.group(2));
  }

  @Test
  void theRecipesForRulesAdmitWhomTheySay(@TempDir Path scratch) throws Exception {
    String recipes =
        blocks("rules.md").stream().map(block -> block.group(1)).collect(Collectors.joining());
    String account = alice.substring("sip:".length());
    new Accounts(WildFly.DATA).add(account, "sesame", false);
    run(
        "PASSWORD=sesame\n"
            + recipes
                .replace("http://127.0.0.1:8080", Http.BASE)
                .replace("alice@example.com", account),
        scratch);
    assertThat(Http.send(Http.xcap(alice, Http.rulesPath(alice))).body())
        .contains("'depot'", "'family'")
        .doesNotContain("'carol'");
    peer.fetch(subscribe());
    peer.fetch(Request.subscribe(alice, "sip:erin@example.com"));
    assertThat(peer.send(Request.subscribe(alice, "sip:mallory@example.com")).status())
        .isEqualTo(403);
  }

  @Test
  void everySettingIsListedWithItsDefault() throws IOException {
    List<String> rows =
        Pattern.compile("(?m)^\\| `(LOCSIP_\\w+)` \\| (?:none|`(.+?)`) \\|")
            .matcher(page("settings.md"))
            .results()
            .map(row -> row.group(1) + "=" + (row.group(2) == null ? "" : row.group(2)))
            .toList();
    assertThat(rows)
        .containsExactlyInAnyOrderElementsOf(
            Settings.all().stream()
                .map(each -> each.variable() + "=" + each.defaultValue())
                .toList());
  }

  private static String run(String script, Path scratch) throws Exception {
    Tools.require("curl");
    String start =
        "set -e; cd \"$1\"; export LOCSIP_SIP_PORT=%d LOCSIP_HTTP_PORT=%d PATH=\"$2/bin:$PATH\"\n"
            .formatted(WildFly.SIP_PORT, WildFly.HTTP_PORT);
    // Most of an example's time would go on optimizing the compiler of its one source file.
    start += "java() { command java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC \"$@\"; }\n";
    String java = System.getProperty("java.home");
    return Tools.run(
        scratch, List.of("sh", "-c", start + script, "sh", WildFly.PROJECT.toString(), java));
  }

  private static List<MatchResult> blocks(String name) throws IOException {
    return BLOCK.matcher(page(name)).results().toList();
  }

  private static String page(String name) throws IOException {
    return Files.readString(WildFly.PROJECT.resolve("docs").resolve(name));
  }
}
