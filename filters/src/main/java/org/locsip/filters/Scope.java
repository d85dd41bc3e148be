package org.locsip.filters;

import org.locsip.location.identity.UserId;

/** Which Targets a filter is for (RFC 4660 3.3.2). */
sealed interface Scope {

  Scope SUBSCRIBED = new Subscribed();

  /** The Target or list that the SUBSCRIBE names. */
  record Subscribed() implements Scope {}

  /** One Target or list. */
  record User(UserId user) implements Scope {}

  /** Every Target in a domain, whose name is in lower case. */
  record Domain(String name) implements Scope {}
}
