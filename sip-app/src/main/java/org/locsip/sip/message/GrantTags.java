package org.locsip.sip.message;

import javax.servlet.sip.SipServletRequest;

/** Our extension by which one server tells another that a watcher's grant has changed. */
public final class GrantTags {

  public static final String HEADER = "Locsip-Grant";
  static final String OPTION = "locsip-grant";

  private GrantTags() {}

  /**
   * Whether the SUBSCRIBE asks for them, and is a peer's own. A watcher could ask too, but then has
   * either logged in or passed a proxy, which adds a Via.
   */
  public static boolean areRequested(SipServletRequest request, boolean fromPeer) {
    SipHeaders headers = SipHeaders.of(request);
    return fromPeer
        && headers.elements("Supported").stream().anyMatch(option -> option.token().equals(OPTION))
        && headers.all("Via").size() == 1;
  }
}
