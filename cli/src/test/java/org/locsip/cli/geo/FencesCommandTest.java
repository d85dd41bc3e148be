package org.locsip.cli.geo;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.Run;

class FencesCommandTest {

  private static final String BOB = "--as=bob@example.com";
  private static final String ZONES =
      Path.of("../docs/examples/zones.geojson").toAbsolutePath().toString();

  @TempDir Path folder;

  private Run locsip(String... arguments) {
    return Run.of(Run.context(folder, Map.of()), arguments);
  }

  @Test
  void putsListsAndRemoves() {
    assertThat(locsip("fences", "put", "sites", ZONES, BOB).out())
        .contains("Stored sites for sip:bob@example.com, with 2 fences.");
    assertThat(locsip("fences", "put", "sites", ZONES, BOB).out()).startsWith("Replaced");

    assertThat(locsip("fences", "list").out().lines())
        .containsExactly("sip:bob@example.com sites 2 fences");
    assertThat(locsip("fences", "list", "--as=eve@example.com").out()).isEmpty();
    locsip("fences", "remove", "sites", "--as=eve@example.com")
        .assertFailed("has no collection sites");
    assertThat(locsip("fences", "remove", "sites", BOB).status()).isZero();
    assertThat(locsip("fences", "list").err()).contains("no collections");
  }

  @Test
  void aBadFenceIsNamedAndNothingIsStored() throws IOException {
    Files.writeString(
        folder.resolve("knot.json"),
        "{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[1,1],[1,0],[0,1],[0,0]]]}");

    locsip("fences", "put", "sites", "knot.json", BOB)
        .assertFailed("the fence knot: the Polygon of a region crosses itself");
    assertThat(locsip("fences", "put", "my sites", ZONES, BOB).err()).contains("letters, digits");
    assertThat(locsip("fences", "list").out()).isEmpty();
  }

  @Test
  void aBackupBringsCollectionsToANewFolderAndKeepsLaterOnes() throws IOException {
    locsip("fences", "put", "sites", ZONES, BOB);
    locsip("backup", "monday.zip");
    locsip("fences", "put", "yards", ZONES, BOB);

    assertThat(locsip("restore", "monday.zip").status()).isZero();
    assertThat(locsip("fences", "list").out()).contains("sites", "yards");

    Files.move(folder.resolve("data"), folder.resolve("lost"));
    assertThat(locsip("restore", "monday.zip").status()).isZero();
    assertThat(locsip("fences", "list").out()).contains("sites").doesNotContain("yards");
  }
}
