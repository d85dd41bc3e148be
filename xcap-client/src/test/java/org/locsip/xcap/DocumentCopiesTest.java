package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.RULES;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentCopiesTest {
  private final Map<XcapUri, String> stored = new HashMap<>(Map.of(RULES, "one", LISTS, "lists"));
  private final List<XcapUri> fetched = new ArrayList<>();
  private final List<String> told = new ArrayList<>();
  private final DocumentCopies copies =
      new DocumentCopies(
          ALICE,
          Set.of(RULES, LISTS),
          this::fetch,
          (uri, copy) -> {
            told.add(copy.map(Resource::text).orElse("gone"));
            throw new IllegalStateException("a listener's fault stops nothing");
          });

  private CompletableFuture<Optional<Resource>> fetch(XcapUri uri) {
    fetched.add(uri);
    return CompletableFuture.completedFuture(
        Optional.ofNullable(stored.get(uri))
            .map(text -> new Resource(text.getBytes(UTF_8), "\"%x\"".formatted(text.hashCode()))));
  }

  private void notified(String... documents) throws XcapException {
    fetched.clear();
    told.clear();
    copies.notified(FakeNotifier.diff(documents).getBytes(UTF_8));
  }

  @BeforeEach
  void start() throws XcapException {
    notified(FakeNotifier.now(RULES, "one"), FakeNotifier.now(LISTS, "lists"));
    assertThat(told).containsExactlyInAnyOrder("one", "lists");
  }

  @Test
  void onlyWhatChangedIsFetched() throws XcapException {
    stored.put(RULES, "two");
    notified(FakeNotifier.now(RULES, "two"), FakeNotifier.now(LISTS, "lists"));
    assertThat(fetched).containsExactly(RULES);
    assertThat(told).containsExactly("two");

    stored.remove(LISTS);
    notified("<document sel='" + LISTS.relative() + "' previous-etag='1'/>");
    assertThat(fetched).containsExactly(LISTS);
    assertThat(copies.get(LISTS)).isEmpty();
  }

  @Test
  void aCopyThatOvertookTheNotifierIsFetchedUntilTheyAgree() throws XcapException {
    stored.put(RULES, "undone before the notifier saw it");
    notified(FakeNotifier.now(RULES, "two"));
    stored.put(RULES, "two");

    notified();

    assertThat(told).containsExactly("two");
  }

  @Test
  void aNewSubscriptionFindsWhatWasRemovedMeanwhile() throws XcapException {
    stored.remove(RULES);
    copies.resubscribed();

    notified(FakeNotifier.now(LISTS, "lists"));

    assertThat(told).containsExactly("gone");
  }

  @ParameterizedTest
  @ValueSource(strings = {"<broken", "<document sel='spelt/in/another/way' new-etag='1'/>"})
  void whatIsNotUnderstoodHasEverythingFetched(String content) throws XcapException {
    stored.put(RULES, "two");

    notified(content);

    assertThat(fetched).hasSize(2);
    assertThat(told).containsExactly("two");
  }

  @Test
  void onlyTheUsersWholeDocumentsCanBeFollowed() {
    for (XcapUri uri :
        List.of(XcapUri.rulesOf(BOB), RULES.node("ruleset"), XcapUri.global("a", "b"))) {
      assertThatThrownBy(() -> new DocumentCopies(ALICE, Set.of(uri), this::fetch, (a, b) -> {}))
          .hasMessageContaining("not a whole document of");
    }
    assertThatThrownBy(() -> copies.get(XcapUri.rulesOf(BOB))).hasMessageContaining("not followed");
  }
}
