package org.locsip.notifier.backend;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Part;
import org.locsip.policy.Watcher;

/**
 * What a back-end subscription is for.
 *
 * @param watcher on whose behalf it is made
 * @param chargingVector the P-Charging-Vector of the watcher's own SUBSCRIBE
 * @param once whether it is a one-time fetch
 */
public record BackEndRequest(
    Route route,
    String uri,
    String event,
    String accept,
    Watcher watcher,
    @Nullable String priority,
    @Nullable String chargingVector,
    int maxForwards,
    boolean once,
    List<Part> documents,
    Lists lists) {

  /** Whether the resource may be a list (RFC 4662 4.1). */
  public enum Lists {
    REFUSED,
    /**
     * Only after a 421, since our core may send any request that takes a list to our list server.
     */
    IF_REQUIRED,
    OFFERED
  }

  /**
   * Where the other server is.
   *
   * @param peerDomain the domain that its NOTIFYs must prove to be from; null in our own network
   */
  public record Route(String uri, @Nullable String peerDomain) {}

  boolean isEmergency() {
    return "emergency".equalsIgnoreCase(priority);
  }

  List<String> documentTypes() {
    return documents.stream().map(Part::contentType).toList();
  }

  /** A subscription to the same, with no filter and no QoS. */
  public BackEndRequest lastingWithoutDocuments() {
    return new BackEndRequest(
        route,
        uri,
        event,
        accept,
        watcher,
        priority,
        chargingVector,
        maxForwards,
        false,
        List.of(),
        lists);
  }

  BackEndRequest offeringLists() {
    return new BackEndRequest(
        route,
        uri,
        event,
        accept,
        watcher,
        priority,
        chargingVector,
        maxForwards,
        once,
        documents,
        Lists.OFFERED);
  }

  BackEndRequest with(List<Part> changed) {
    return new BackEndRequest(
        route,
        uri,
        event,
        accept,
        watcher,
        priority,
        chargingVector,
        maxForwards,
        once,
        changed,
        lists);
  }
}
