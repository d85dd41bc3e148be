package org.locsip.cli.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.cli.Run;
import org.locsip.cli.common.Failure;
import org.locsip.cli.demo.DemoCommand;
import org.locsip.cli.serve.Launch;
import org.locsip.settings.Settings;

class SettingSourcesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
  })
  void theFileIsReadAsEditorsSaveIt(String encoding, boolean mark) throws IOException {
    String text = "locsip.sip.port = 5070 \r\n# A note\r\nLOCSIP_XCAP_PASSWORD=sé${same}\r\n";
    Files.writeString(file(), (mark ? "\uFEFF" : "") + text, Charset.forName(encoding));
    assertThat(values(Map.of()))
        .containsEntry("locsip.sip.port", "5070")
        .containsEntry("locsip.xcap.password", "sé${same}")
        .containsEntry("locsip.http.port", "8080");
  }

  @Test
  void utf16WithoutAByteOrderMarkIsRefused() throws IOException {
    Files.writeString(file(), "locsip.sip.port=5070\n", Charset.forName("UTF-16LE"));
    assertThatThrownBy(() -> values(Map.of()))
        .hasMessageEndingWith("no byte order mark; save it as UTF-8");
  }

  @Test
  void javaOptionsOutrankTheEnvironmentAndThatTheFile() throws IOException {
    Files.writeString(file(), "locsip.sip.port=1\nlocsip.http.port=1\nlocsip.data=a\n");
    Map<String, String> environment =
        Map.of(
            "LOCSIP_HTTP_PORT", "2",
            "LOCSIP_DATA", "b",
            "JAVA_OPTS", " -Xmx1g  -Dlocsip.data='c d'");
    assertThat(values(environment))
        .containsEntry("locsip.sip.port", "1")
        .containsEntry("locsip.http.port", "2")
        .containsEntry("locsip.data", "c d");
  }

  @Test
  void aNamedFileTakesThePlaceOfTheUsualOneAndMustExist() throws IOException {
    Files.writeString(file(), "locsip.sip.port=1");
    Map<String, String> environment = Map.of("LOCSIP_CONFIG", "other");
    assertThatThrownBy(() -> values(environment)).hasMessageEndingWith("other: no such file");
    Files.writeString(folder.resolve("other"), "locsip.http.port=2");
    assertThat(values(environment))
        .containsEntry("locsip.sip.port", "5060")
        .containsEntry("locsip.http.port", "2");
  }

  @ParameterizedTest
  @CsvSource({
    "locsip.sip.prot=5070, there is no setting locsip.sip.prot",
    "sip.port=5070, there is no setting sip.port",
    "locsip.sip.port=many, LOCSIP_SIP_PORT is \"many\"",
    "locsip.log.level=loud, LOCSIP_LOG_LEVEL is \"loud\"",
    "locsip.xcap.password=sésame, locsip.xcap.password is not in UTF-8",
    "locsip.data=C:\\users, write a backslash as",
  })
  void aFaultInTheFileIsNamedWithTheFile(String text, String cause) throws IOException {
    Files.writeString(file(), "# Café\n" + text, ISO_8859_1);
    assertThatThrownBy(() -> values(Map.of()))
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith(file() + ": line 2: " + cause);
  }

  @Test
  void theDemoTakesOnlyTheAddressThePortsAndTheLogLevel() {
    Map<String, String> environment =
        Map.of(
            "LOCSIP_SIP_PORT", "5070",
            "LOCSIP_XCAP_ROOT", "not even a URL",
            "LOCSIP_TRUSTED_PEERS", "192.0.2.1",
            "LOCSIP_POLICY_DEFAULT", "allow");
    assertThat(DemoCommand.scratchSettings(sources(environment)))
        .containsOnlyKeys(
            "locsip.bind",
            "locsip.sip.port",
            "locsip.http.bind",
            "locsip.http.port",
            "locsip.log.level")
        .containsEntry("locsip.sip.port", "5070");
  }

  @Test
  void aPasswordReachesTheServerWholeAndOnNoCommandLine() throws IOException {
    String password = "it's $(sé\\same) \"`x`\"";
    Map<String, String> settings =
        values(Map.of("LOCSIP_XCAP_PASSWORD", password, "LOCSIP_LOG_LEVEL", "debug"));
    Launch launch = Launch.of(folder, settings, List.of());
    assertThat(launch.command()).noneMatch(word -> word.contains("same"));

    String shell = new Launch(List.of("printenv", "LOCSIP_LAUNCH"), launch.properties()).asShell();
    byte[] seen = new ProcessBuilder("sh", "-c", shell).start().getInputStream().readAllBytes();
    Properties properties = new Properties();
    properties.load(new StringReader(new String(seen, ISO_8859_1)));
    assertThat(properties)
        .containsEntry("locsip.xcap.password", password)
        .containsEntry("locsip.log.level", "DEBUG");
  }

  private Path file() {
    return folder.resolve("locsip.properties");
  }

  private SettingSources sources(Map<String, String> environment) {
    return new SettingSources(Run.context(folder, environment));
  }

  private Map<String, String> values(Map<String, String> environment) {
    return sources(environment).values(Settings.all());
  }
}
