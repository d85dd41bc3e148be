package org.locsip.cli.demo;

import java.util.Locale;

/** The demo's Target and watchers. */
enum DemoUser {
  TARGET("Alice"),
  MOVEMENT("Bob"),
  GEOFENCE("Carol"),
  OBSCURED("Dave"),
  BLOCKED_LATER("Erin"),
  STRANGER("Mallory");

  private final String person;

  DemoUser(String person) {
    this.person = person;
  }

  String user() {
    return person.toLowerCase(Locale.ROOT);
  }

  String uri() {
    return "sip:" + user() + "@example.com";
  }

  @Override
  public String toString() {
    return person;
  }
}
