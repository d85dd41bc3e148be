package org.locsip.cli.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.cli.Run;

/** With LOCSIP_SERVER_URL, no command falls back on this machine's data folder or server. */
class RemoteCommandsTest {
  private static final String URL = "https://127.0.0.1:1";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"serve", "repair", "migrate", "backup b.zip", "restore b.zip"})
  void oneThatNeedsTheDataFolderSaysSo(String line) {
    run(URL, line).assertFailed("needs the data folder", "LOCSIP_SERVER_URL");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "users add a@example.com",
        "trackers issue a@example.com",
        "apps add a --as +15550100",
        "fences list",
        "charging resend",
        "rules show a@example.com",
        "documents export d.jsonl",
        "subscriber show a@example.com",
        "trace a@example.com",
        "subscriber export a@example.com",
        "subscriber erase a@example.com --yes",
        "publish a@example.com --at=1,1",
        "locate a@example.com --as b@example.com",
        "watch a@example.com --as b@example.com"
      })
  void anyOtherNeedsTheOperatorsPassword(String line) {
    run(URL, line).assertFailed("LOCSIP_SERVER_PASSWORD_FILE");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theUrlIsHttpsAndHoldsNoPassword() {
    for (String url : new String[] {"http://ls.example.com", "https://a:sesame@ls.example.com"}) {
      Run run = run(url, "users list");
      run.assertFailed("expected https://");
      assertThat(run.err()).doesNotContain("sesame");
    }
  }

  private Run run(String url, String line) {
    Map<String, String> remote = Map.of("LOCSIP_SERVER_URL", url, "LOCSIP_SERVER_USER", "admin");
    return Run.of(Run.context(folder, remote, "secret".getBytes(UTF_8)), line.split(" "));
  }
}
