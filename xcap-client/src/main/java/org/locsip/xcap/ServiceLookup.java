package org.locsip.xcap;

import org.locsip.location.identity.UserId;

/** What a Request-URI is to a subscriber, by the RLS services in the XDMS (RFC 4826 4.5). */
public sealed interface ServiceLookup {

  /** It is not a list. */
  record None() implements ServiceLookup {}

  /** It is somebody else's list. */
  record NotYours() implements ServiceLookup {}

  /** It is the subscriber's list, but not for the presence package. */
  record OtherPackage() implements ServiceLookup {}

  /** It is the list of this one of the subscriber's identities. */
  record Found(UserId owner, FlatList list) implements ServiceLookup {}
}
