package org.locsip.xdms.store;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xdms.TestSettings;

class PostgresqlTest extends StorageContract {
  private static PostgresqlCluster cluster;

  @BeforeAll
  static void startCluster(@TempDir Path folder) throws Exception {
    cluster = new PostgresqlCluster(folder);
  }

  @AfterAll
  static void stopCluster() throws Exception {
    if (cluster != null) {
      cluster.stop();
    }
  }

  @Override
  Map<Setting<?>, Object> location() {
    return Map.of(
        Settings.XDMS_JDBC_URL, cluster.url(),
        Settings.XDMS_JDBC_USER, PostgresqlCluster.USER,
        Settings.XDMS_JDBC_PASSWORD, PostgresqlCluster.PASSWORD);
  }

  @Test
  void aWrongPasswordIsNamedInOneLineButNotShown() {
    Map<Setting<?>, Object> wrong = new HashMap<>(location());
    wrong.put(Settings.XDMS_JDBC_PASSWORD, "mistyped");

    assertThatExceptionOfType(StorageException.class)
        .isThrownBy(() -> Database.open(TestSettings.of(wrong)))
        .withMessageContainingAll("LOCSIP_XDMS_JDBC_URL", "password authentication failed")
        .withMessageNotContainingAny("\n", "mistyped");
  }
}
