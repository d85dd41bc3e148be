package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.World.ALICE;

import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;

/** Which server is asked for a member. Our numbers begin with +1555. */
class ListRoutesTest {
  private static final UserId[] MEMBERS = {
    ALICE,
    new UserId("tel:+15550100"),
    new UserId("tel:100;phone-context=example.com"),
    new UserId("tel:+4315550100"),
    new UserId("sip:gus@third.example"),
    new UserId("sip:fay@" + RemoteServer.DOMAIN)
  };

  private final World world = new World();

  @Test
  void numbersAndDomainsThatAreNotOursGoThroughTheCore() {
    world.coreRoute = "sip:core";
    world.restart();

    world.bob().toList(MEMBERS).subscribe();

    assertThat(world.remote.requests)
        .map(request -> request.interest().uri() + " by " + request.interest().route().uri())
        .containsExactly(
            "tel:+4315550100 by sip:core",
            "sip:gus@third.example by sip:core",
            "sip:fay@far.example by sips:far.example");
  }

  @Test
  void withoutACoreTheyCannotBeReached() {
    Subscriber bob = world.bob().toList(MEMBERS).start();

    assertThat(world.remote.requests).hasSize(1);
    assertThat(bob.lastReceived().text())
        .containsPattern("tel:\\+4315550100\"><instance[^>]*noresource")
        .containsPattern("tel:\\+15550100\"><instance[^>]*rejected");
  }
}
