package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.ApplicationTable.Row;
import org.locsip.location.identity.UserId;

class ApplicationsTest {
  private static final UserId DISPATCH = new UserId("sip:dispatch@example.com");
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");

  @TempDir Path data;
  private Applications applications;
  private String token;
  private Application fleet;

  @BeforeEach
  void addOne() throws IOException {
    applications = new Applications(data, null);
    token =
        applications.add(
            "fleet", DISPATCH, List.of("Vans.Example."), List.of("https://a.example/in"), NOW);
    fleet = new Applications(data, null).verify(token).orElseThrow();
  }

  @Test
  void aTokenNamesItsApplicationAndIsNotStored() throws IOException {
    assertThat(fleet.watcher()).isEqualTo(DISPATCH);
    assertThat(fleet.sinks()).containsExactly("https://a.example/in");
    assertThat(fleet.publishesFor(new UserId("sip:1@vans.example"))).isTrue();
    assertThat(fleet.publishesFor(new UserId("sip:1@my.vans.example"))).isFalse();
    assertThat(fleet.publishesFor(new UserId("tel:+15550100"))).isFalse();
    assertThat(applications.verify(token + "0")).isEmpty();
    assertThat(data.resolve("applications/table.mv.db"))
        .content(StandardCharsets.ISO_8859_1)
        .doesNotContain(token);
  }

  @Test
  void aNewTokenRevokesTheOldAndKeepsTheId() throws IOException {
    String next = applications.add("fleet", DISPATCH, List.of(), List.of(), NOW);

    assertThat(applications.verify(token)).isEmpty();
    assertThat(applications.verify(next).orElseThrow().id()).isEqualTo(fleet.id());
    assertThat(applications.removed()).isEmpty();
  }

  @Test
  void anotherWatcherInheritsNothing() throws IOException {
    String next = applications.add("fleet", new UserId("tel:+1"), List.of(), List.of(), NOW);

    assertThat(applications.verify(next).orElseThrow().id()).isNotEqualTo(fleet.id());
    assertThat(applications.removed()).containsExactly(fleet.id());
    assertThat(applications.list()).hasSize(1);
  }

  @Test
  void aRemovalIsForGood() throws IOException {
    assertThat(applications.remove("fleet", NOW)).isTrue();
    assertThat(applications.remove("fleet", NOW)).isFalse();
    assertThat(applications.verify(token)).isEmpty();
    assertThat(applications.verify("")).isEmpty();

    applications.add("fleet", DISPATCH, List.of(), List.of(), NOW);
    assertThat(applications.find(fleet.id())).isEmpty();
  }

  @Test
  void anImportBringsBackNeitherARemovedApplicationNorAnOldToken() {
    ApplicationTable table = new ApplicationTable();
    Row old = new Row("id", fleet, "old", NOW);
    Row later = new Row("id", fleet, "later", NOW.plusSeconds(1));
    Row removed = Row.removed("id", NOW);

    assertThat(table.merge(Map.of("id", removed), List.of(later))).isEmpty();
    assertThat(table.merge(Map.of("id", later), List.of(old, later))).isEmpty();
    assertThat(table.merge(Map.of("id", later), List.of(removed))).containsExactly(removed);
  }

  @Test
  void aBadNameOrDomainIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> applications.add("a b", DISPATCH, List.of(), List.of(), NOW));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> applications.add("a", DISPATCH, List.of("*@x"), List.of(), NOW));
  }
}
