package org.locsip.cli.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Applications;
import org.locsip.cli.Run;

class AppsCommandTest {
  @TempDir Path folder;

  private Run apps(String arguments) {
    return Run.of(Run.context(folder, Map.of()), ("apps " + arguments).split(" "));
  }

  @Test
  void addsListsAndRemovesWithALineInTheAuditLog() throws IOException {
    String options = " --publish-for vans.example --sink https://a.example/in";
    String token = apps("add fleet --as +15550100 --token-only" + options).out().strip();

    assertThat(new Applications(folder.resolve("data"), null).verify(token)).isPresent();
    assertThat(apps("list").out().strip()).isEqualTo("fleet --as tel:+15550100" + options);
    assertThat(apps("add fleet --as bob@example.com").out())
        .contains("The earlier one is revoked", "its subscriptions end", "curl -H");
    assertThat(apps("remove fleet").out()).startsWith("Removed fleet");
    apps("remove fleet").assertFailed("there is no application fleet");
    assertThat(folder.resolve("data/log/audit.log"))
        .content()
        .contains("application-add application=fleet watcher=tel:+15550100 publish-for=vans")
        .contains("application-change", "application-remove")
        .doesNotContain(token);
  }

  @Test
  void aSinkIsAPlainHttpUrl() {
    for (String sink : new String[] {"a.example", "https://u@a.example", "http://a.example/?k"}) {
      assertThat(apps("add a --as +1 --sink " + sink).err()).contains("--sink must be like");
    }
  }
}
