package org.locsip.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.accounts.Accounts;

class LocsipTest {
  private static final String ALICE = "alice@example.com";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--help",
        "demo --help",
        "serve --help",
        "users add --help",
        "rules --help",
        "rules allow --help",
        "publish --help",
        "replay --help",
        "locate --help",
        "watch --help"
      })
  void helpHasExamples(String arguments) {
    Run run = run(arguments.split(" "));
    assertThat(run.status()).isZero();
    assertThat(run.out()).contains("Usage: locsip", "Examples:");
    assertThat(run.out().lines()).allMatch(line -> line.length() <= 80);
  }

  @Test
  void aMisuseIsOneLineThatPointsToHelp() {
    run().assertFailed("locsip --help");
    run("dmeo").assertFailed("dmeo", "locsip --help");
    run("demo", "--track").assertFailed("--track", "locsip demo --help");
    run("users").assertFailed("locsip users --help");
    run("users", "add").assertFailed("NAME");
  }

  @Test
  void aBadTrackIsOneLine() throws IOException {
    run("demo", "--track", "no\nsuch.gpx").assertFailed("such.gpx: no such file");
    run("demo", "--track", ".").assertFailed("is a directory");
    Files.writeString(folder.resolve("ride.gpx"), "lat,lon\n1,2\n");
    run("demo", "--track", "ride.gpx").assertFailed("ride.gpx cannot be read as GPX");
  }

  @Test
  void accountsAreAddedListedAndRemoved() throws IOException {
    assertThat(add("one\n".getBytes(UTF_8), ALICE).out()).startsWith("Added " + ALICE);
    assertThat(add("two".getBytes(UTF_8), ALICE).out()).startsWith("Replaced " + ALICE);
    add("three".getBytes(UTF_8), "admin", "--operator");
    assertThat(accounts().verify(ALICE, "two")).isPresent();
    assertThat(run("users", "list").out().lines()).containsExactly("admin (operator)", ALICE);

    assertThat(run("users", "remove", ALICE).status()).isZero();
    assertThat(accounts().find(ALICE)).isEmpty();
    run("users", "remove", ALICE).assertFailed("there is no account " + ALICE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aPasswordFileIsReadAsWindowsSavesIt(String encoding) throws IOException {
    add("\uFEFF sésame ouvre \r\n".getBytes(Charset.forName(encoding)), ALICE);
    assertThat(accounts().verify(ALICE, " sésame ouvre ")).isPresent();
  }

  @Test
  void whatCannotBeAnAccountIsRefused() throws IOException {
    add(new byte[0], ALICE).assertFailed("the password is empty");
    add("one\ntwo\n".getBytes(UTF_8), ALICE).assertFailed("the password alone");
    add("sésame".getBytes(ISO_8859_1), ALICE).assertFailed("not in UTF-8");
    add("secret".getBytes(UTF_8), "../alice@example.com").assertFailed("is named like");
    assertThat(accounts().list()).isEmpty();
  }

  @Test
  void aDataFolderThatCannotBeEnteredIsNotTakenForAnEmptyOne() throws IOException {
    assertThat(run("users", "list").status()).isZero();
    Files.createFile(folder.resolve("data"));
    run("users", "list").assertFailed("cannot enter the data folder");
  }

  private Accounts accounts() {
    return new Accounts(folder.resolve("data"));
  }

  private Run add(byte[] input, String... arguments) {
    String[] all = ("users add " + String.join(" ", arguments)).split(" ");
    return Run.of(Run.context(folder, Map.of(), input), all);
  }

  private Run run(String... arguments) {
    return Run.of(Run.context(folder, Map.of()), arguments);
  }
}
