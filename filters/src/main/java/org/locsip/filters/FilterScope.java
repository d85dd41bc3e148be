package org.locsip.filters;

import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;

/** Which Targets a filter is for (RFC 4660 3.3.2). */
public sealed interface FilterScope {

  FilterScope SUBSCRIBED = new Subscribed();

  /** The Target or list that the SUBSCRIBE names. */
  record Subscribed() implements FilterScope {}

  /** One Target or list. */
  record User(UserId user) implements FilterScope {
    static User of(String uri, Users users) throws InvalidDocumentException {
      return users
          .parse(uri)
          .map(User::new)
          .orElseThrow(
              () -> new InvalidDocumentException("the uri of a filter must be sip, pres or tel"));
    }
  }

  /** A SIP URI with {@code user=phone}, read without knowing whether its domain is local. */
  record Phone(User ifLocal, User otherwise) implements FilterScope {
    boolean mayBe(FilterScope other) {
      return ifLocal.equals(other) || otherwise.equals(other);
    }
  }

  /** Every Target in a domain, whose name is in lower case. */
  record Domain(String name) implements FilterScope {}
}
