package org.locsip.server.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.enabler.Encryption;
import org.locsip.policy.Watcher;
import org.locsip.settings.Settings;

class EncryptionSetupTest {

  private static final Watcher BOB = Watcher.of(new UserId("sip:bob@example.com"));

  /** Only the name in it matters here. */
  private static final String BOBS_CERTIFICATE =
      """
      -----BEGIN CERTIFICATE-----
      MIIBkDCCATegAwIBAgIUeQHYim1lzBC6V6GNSQpkdrVieQwwCgYIKoZIzj0EAwIw
      DjEMMAoGA1UEAwwDYm9iMB4XDTI3MDEwMjExMjQxMVoXDTI3MDEwMzExMjQxMVow
      DjEMMAoGA1UEAwwDYm9iMFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEyTE45Mjv
      Y6+3HRyF9yk/isRkukbgpwlHrYkymGjTkc85Iue5Roqh/SkKa81UBDLFyPjL/Zjg
      ZO5m8eAS0c0x56NzMHEwHQYDVR0OBBYEFK5/tjYxR03YXykSd5sZyeUh92qMMB8G
      A1UdIwQYMBaAFK5/tjYxR03YXykSd5sZyeUh92qMMA8GA1UdEwEB/wQFMAMBAf8w
      HgYDVR0RBBcwFYYTc2lwOmJvYkBleGFtcGxlLmNvbTAKBggqhkjOPQQDAgNHADBE
      AiBRr31OyuqJQr3eeCe8KoJ5fmMwvfSuqJKjKwQh1UU51gIgKjedR46/ZIWmohhE
      VNL9yCgP7Y+FLMIuRlG2nVvP2kY=
      -----END CERTIFICATE-----
      """;

  private final List<AutoCloseable> running = new ArrayList<>();

  @TempDir Path data;
  @TempDir Path certificates;

  @Test
  void aCertificateThatIsRemovedWhileTheServerIsDownLocksItsWatcherOut() throws Exception {
    Path file = Files.writeString(certificates.resolve("bob.pem"), BOBS_CERTIFICATE);
    restart(certificates.toString());
    stop();
    Files.delete(file);

    Encryption encryption = restart(certificates.toString());

    assertThat(encryption.covers(BOB)).isTrue();
    assertThat(encryption.covers(Watcher.of(new UserId("sip:carol@example.com")))).isFalse();
    assertThatThrownBy(() -> encryption.cipherFor(BOB, null, Instant.EPOCH))
        .hasMessageContaining("has been removed");
  }

  @Test
  void unsettingTheFolderLocksAWatcherOutUntilTheOperatorDeletesItsLine() throws Exception {
    assertThat(restart("")).isNull();
    Files.writeString(certificates.resolve("bob.pem"), BOBS_CERTIFICATE);
    restart(certificates.toString());

    assertThat(restart("").covers(BOB)).isTrue();

    Files.writeString(data.resolve("keys/encrypted-watchers"), "");
    assertThat(restart("")).isNull();
  }

  @Test
  void anotherDomainsCertificateCoversAllItsWatchers() throws Exception {
    Files.createDirectories(data.resolve("keys"));
    Files.writeString(
        data.resolve("keys/encrypted-watchers"), "sip:far.example\nsip:example.com\n");

    Encryption encryption = restart(certificates.toString());

    Watcher fay = Watcher.of(new UserId("sip:fay@far.example"));
    assertThat(encryption.covers(fay)).isTrue();
    assertThat(encryption.covers(new Watcher(Set.of(new UserId("sip:far.example")), true)))
        .isTrue();
    assertThat(encryption.covers(BOB)).as("a local domain has no other server").isFalse();
    assertThatThrownBy(() -> encryption.cipherFor(fay, null, Instant.EPOCH))
        .hasMessage("the domain's certificate for encryption has been removed");
  }

  @AfterEach
  void stop() throws Exception {
    while (!running.isEmpty()) {
      running.remove(0).close();
    }
  }

  private Encryption restart(String folder) throws Exception {
    stop();
    Settings settings =
        new Settings(
            new SmallRyeConfigBuilder()
                .withDefaultValue("locsip.data", data.toString())
                .withDefaultValue("locsip.encryption.certificates", folder)
                .withDefaultValue("locsip.local.domains", "example.com")
                .build());
    ServerContext server =
        new ServerContext(
            settings, new SafeXml(64), Clock.systemUTC(), new SimpleMeterRegistry(), running::add);
    return new EncryptionSetup(server, DiameterSetup.start(server)).encryption();
  }
}
