package org.locsip.client;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.NextHop;

/** What all the requests of one client share: its identity, and its route to the server. */
record UserAgent(
    Endpoint endpoint,
    NextHop server,
    String identity,
    @Nullable Credentials credentials,
    Duration timeout,
    Binding binding) {
  /** LOCSIP Appendix D: it distinguishes a location request from one for presence. */
  static final String FEATURE_TAG = ";+g.oma.locsip";

  static final String ACCEPT_CONTACT = "Accept-Contact: *" + FEATURE_TAG;

  UserAgent as(String user) {
    return new UserAgent(endpoint, server, user, credentials, timeout, binding);
  }

  /** The Request-URI of a REGISTER. */
  String homeDomain() {
    return identity.substring(identity.lastIndexOf('@') + 1).replaceFirst(";.*", "");
  }

  List<String> firstHop() {
    return List.of(server.route());
  }

  /** For a request outside a dialog. */
  List<String> routes() {
    return Stream.concat(firstHop().stream(), binding.terms().serviceRoute().stream()).toList();
  }

  /** For futures that do not fail. */
  static <T> T await(CompletableFuture<T> future) throws InterruptedException {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    }
  }
}
