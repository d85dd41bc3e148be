package org.locsip.filters;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;

/** A fence's name, and the SIP token that stands for it in a {@link FenceCrossing}. */
public final class FenceNames {

  public static final int MAX_LENGTH = 64;

  private FenceNames() {}

  public static String toToken(String name) {
    return URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
  }

  public static String fromToken(String token) {
    return URLDecoder.decode(token, StandardCharsets.UTF_8);
  }
}
