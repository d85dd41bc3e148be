package org.locsip.sigcomp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StateHandlerTest {
  private final StateHandler states = new StateHandler(2048);
  private final StateItem a = item(1, 900);
  private final StateItem b = item(2, 900);
  private final StateItem c = item(3, 900);

  @Test
  void theLowestPriorityIsEvictedFirst() {
    create("x", a, 2);
    create("x", b, 1);
    create("x", c, 0);

    assertThat(held()).containsExactly(a, c);
  }

  @Test
  void amongEqualsTheOldestGoesAndAnItemCreatedAgainIsNew() {
    Stream.of(a, b, a, c).forEach(item -> create("x", item, 0));

    assertThat(held()).containsExactly(a, c);
  }

  @Test
  void anItemStaysWhileAnyCompartmentHoldsIt() {
    create("x", a, 0);
    create("y", a, 0);
    states.close("x");
    states.apply("z", List.of(new StateRequest.Free(a.identifier)));
    assertThat(held()).containsExactly(a);

    states.apply("y", List.of(new StateRequest.Free(Arrays.copyOf(a.identifier, 6))));
    assertThat(held()).isEmpty();
  }

  @Test
  void anItemThatIsTooLargeIsCutShort() {
    create("x", item(4, 3000), 0);

    assertThat(Programs.holds(states, item(4, 2048 - 64))).isTrue();
  }

  @Test
  void accessNeedsTheMinimumLengthOfTheIdentifier() throws DecompressionFailure {
    StateItem guarded = new StateItem(new byte[1], 0, 0, 12);
    create("x", guarded, 0);

    assertThat(states.access(Arrays.copyOf(guarded.identifier, 12))).isSameAs(guarded);
    assertThatThrownBy(() -> states.access(Arrays.copyOf(guarded.identifier, 11)))
        .hasMessage("STATE_NOT_FOUND");
  }

  @Test
  void anAmbiguousIdentifierFindsNothing() {
    create("x", a, 0);

    assertThatThrownBy(() -> states.access(new byte[0])).hasMessage("ID_NOT_UNIQUE");
  }

  @Test
  void theDictionaryOutlastsACompartmentThatCreatesItToo() {
    StateHandler large = new StateHandler(8192);
    large.apply("x", List.of(new StateRequest.Create(SipDictionary.STATE, 0)));
    large.close("x");

    assertThat(Programs.holds(large, SipDictionary.STATE)).isTrue();
  }

  private void create(String compartment, StateItem item, int priority) {
    states.apply(compartment, List.of(new StateRequest.Create(item, priority)));
  }

  private List<StateItem> held() {
    return Stream.of(a, b, c).filter(item -> Programs.holds(states, item)).toList();
  }

  private static StateItem item(int address, int length) {
    return new StateItem(new byte[length], address, 0, 6);
  }
}
