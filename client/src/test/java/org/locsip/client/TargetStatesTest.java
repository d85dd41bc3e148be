package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetStatesTest {

  /** Each NOTIFY has a new fix, and is given as its Locsip-Reason. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "subscribe;a=inside moved;a=inside | ''",
        "subscribe;a=undecided enter;a=inside | Entered a",
        "subscribe;a=undecided subscribe;a=inside | Entered a",
        "subscribe;a=undecided moved;a=outside | ''",
        "subscribe;a=inside update;a=undecided exit;a=outside | Exited a",
        "subscribe;a=outside enter;a=inside enter;a=inside | Entered a",
        "subscribe;a=outside enter+exit;a=outside | Entered a,Exited a",
        "subscribe;a=inside;a=inside exit+enter;a=inside;a=inside | Exited a,Entered a",
        "subscribe;a=inside;b=outside;c=outside exit+enter;a=outside;b=inside;c=outside | Exited a,Entered b",
        "subscribe;d%C3%A9%20p=outside periodic;d%C3%A9%20p=inside | Entered dé p"
      })
  void crossingsFollowTheSides(String notifies, String crossings) {
    List<LocationEvent> events = new ArrayList<>();
    TargetStates states = new TargetStates(events::add);
    for (String why : notifies.split(" ")) {
      states.update("t", LocsipReason.located("t", ScriptedServer.fix(events.size()), why), false);
    }
    events.removeIf(LocationEvent.Located.class::isInstance);
    assertThat(String.join(",", events.stream().map(Scripted::summary).toList()))
        .isEqualTo(crossings);
  }

  @Test
  void insideAfterAnOutageIsAnEntryIfItWasUnknownButNotIfItWasPending() {
    List<LocationEvent> events = new ArrayList<>();
    TargetStates states = new TargetStates(events::add);
    states.update("unknown", new LocationEvent.Unknown("unknown"), false);
    states.update("pending", new LocationEvent.Pending("pending"), false);
    for (String target : List.of("unknown", "pending")) {
      states.update(
          target, LocsipReason.located(target, ScriptedServer.fix(1), "subscribe;a=inside"), false);
    }
    assertThat(events)
        .filteredOn(LocationEvent.Entered.class::isInstance)
        .containsExactly(new LocationEvent.Entered("unknown", "a", ScriptedServer.fix(1)));
  }

  @ParameterizedTest
  @CsvSource({"subscribe, 1", "moved, 1", "periodic, 2", "in-range, 2", "'', 2"})
  void theSameFixIsDeliveredAgainOnlyForSomeReasons(String why, int told) {
    List<LocationEvent> events = new ArrayList<>();
    TargetStates states = new TargetStates(events::add);
    states.update("t", LocsipReason.located("t", ScriptedServer.fix(1), why), false);
    states.update("t", LocsipReason.located("t", ScriptedServer.fix(1), why), false);
    assertThat(events).hasSize(told);
  }
}
