package org.locsip.cli.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.cli.Run;
import org.locsip.cli.common.Failure;
import org.locsip.settings.Settings;

/** The settings file as people type it. In the tables, ¶ is a line end. */
class SettingsFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          locsip.data=disk # big disk              | disk
          locsip.data=disk\t; it's big \\          | disk
          locsip.data = disk // big                | disk
          locsip.data=disk#2                       | disk#2
          locsip.data=disk \\#2                    | disk #2
          locsip.data= # the default               | data
          locsip.data="disk"                       | disk
          locsip.data='my # disk' # big            | my # disk
          locsip.data=“disk”                       | disk
          locsip.data=~/disk                       | /home/op/disk
          export LOCSIP_DATA="~/my disk"           | /home/op/my disk
          LOCSIP.Data=disk # \0                    | disk
          locsip.data: disk                        | disk
          locsip.data disk                         | disk
          locsip.data\u00a0=\u00a0disk\u00a0       | disk
          locsip.data=a\\\\b\\u00e9                | a\\bé
          locsip.data='a\\b'                       | a\\b
          locsip.data=di\\¶   sk                   | disk
          ; a note¶! more \\¶\ufefflocsip.data=disk | disk
          locsip.data=disk¶LOCSIP_DATA="disk"      | disk
          """)
  void isUnderstood(String text, String data) throws IOException {
    assertThat(read(text).get(Settings.DATA)).isEqualTo(Path.of(data));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          locsip.data=a¶¶locsip.data=b          | line 3: locsip.data has another value on line 1
          locsip.data="disk                     | line 1: the quote that opens
          locsip.data="a" b                     | line 1: the quote that opens
          locsip.data=C:\\temp                  | line 1: write a backslash as
          locsip.data=a\\¶locsip.sip.port=1     | line 1: its last \\ joins it
          export LOCSIP_DATA=a LOCSIP_BIND=::1  | line 1: each setting needs a line
          locsip.data=\u200bdisk                | line 1: the value holds an invisible
          locsip.data=$HOME/disk                | line 1: LOCSIP_DATA is $HOME/disk: write the path
          locsip.sip.tls.key=~op/key.pem        | line 1: LOCSIP_SIP_TLS_KEY is ~op/key.pem: write
          ¶[locsip]                             | line 2: there is no setting [locsip]
          locsip.xcap.password="s3cret"         | line 1: the quotes may or may not
          locsip.xcap.password='s3cret' # ours  | line 1: the quotes may or may not
          export LOCSIP_XCAP_PASSWORD='s3cret'' | line 1: the quotes may or may not
          locsip.xcap.password=s3cret #1        | line 1: a #, ; or // after a space
          locsip.xcap.password = #s3cret        | line 1: a #, ; or // after a space
          locsip.xcap.password=s3cret\\n        | line 1: write a backslash as
          locsip.xcap.password=s3cret\\¶# note  | line 1: write a backslash as
          export LOCSIP_XCAP_PASSWORD='s3cret ' | line 1: a password cannot begin or end
          """)
  void isRefusedByFileLineAndCause(String text, String cause) {
    assertThatThrownBy(() -> read(text).values(Settings.all()))
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith(folder.resolve("locsip.properties") + ": " + cause)
        .hasMessageNotContaining("s3cret");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          locsip.xcap.password=#a#b;c//d            | #a#b;c//d
          locsip.xcap.password="a"b'c               | "a"b'c
          locsip.xcap.password=~/$HOME b            | ~/$HOME b
          locsip.xcap.password=\\"a\\" \\#b\\\\     | "a" #b\\
          export LOCSIP_XCAP_PASSWORD='a #"\\b' # c | a #"\\b
          """)
  void aPasswordArrivesWhole(String text, String password) throws IOException {
    assertThat(read(text).get(Settings.XCAP_PASSWORD)).isEqualTo(password);
  }

  @Test
  void whatJavaWritesIsReadAsJavaReadsIt() throws IOException {
    Map<String, String> values =
        Map.of(
            "locsip.xcap.root", "https://xdms.example.com:8443/root",
            "locsip.xcap.password", "a=b #c!\\d:é");
    Properties properties = new Properties();
    properties.putAll(values);
    try (Writer out = Files.newBufferedWriter(folder.resolve("locsip.properties"))) {
      properties.store(out, "made by a program");
    }
    assertThat(sources(Map.of()).values(Settings.all())).containsAllEntriesOf(values);
  }

  @Test
  void aTildeIsTheHomeFolderOutsideTheFileToo() throws IOException {
    Files.writeString(folder.resolve("mine"), "locsip.sip.port=1");
    SettingSources sources =
        sources(Map.of("HOME", folder.toString(), "LOCSIP_CONFIG", "~/mine", "LOCSIP_DATA", "~/d"));
    assertThat(sources.values(Settings.all()))
        .containsEntry("locsip.sip.port", "1")
        .containsEntry("locsip.data", folder + "/d");
  }

  @Test
  void dataUnderTheNameAsTypedIsNotLeftBehindInSilence() throws IOException {
    Path typed = Files.createDirectory(folder.resolve("disk # big"));
    assertThatThrownBy(() -> read("locsip.data=disk # big").get(Settings.DATA))
        .hasMessageContainingAll("line 1: ", "there is also " + typed);
  }

  private SettingSources read(String text) throws IOException {
    Files.writeString(folder.resolve("locsip.properties"), text.replace("¶", "\r\n"));
    return sources(Map.of("HOME", "/home/op"));
  }

  private SettingSources sources(Map<String, String> environment) {
    return new SettingSources(Run.context(folder, environment));
  }
}
