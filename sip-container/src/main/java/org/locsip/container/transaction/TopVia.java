package org.locsip.container.transaction;

import io.netty.util.NetUtil;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.HeaderSyntax;
import org.locsip.container.transport.Hosts;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.RejectedMessageException;

/**
 * The first Via of a message, which names its transaction and the way back (RFC 3261 20.42).
 *
 * @param pieces the protocol and sent-by, then each parameter
 * @param others the further values on the same line
 * @param port negative if sent-by has none
 */
record TopVia(List<String> pieces, List<String> others, String host, int port) {
  static final String COOKIE = "z9hG4bK";

  static TopVia of(MessageHead head) throws RejectedMessageException {
    String line = head.first("Via");
    if (line == null) {
      throw new RejectedMessageException(400, "no Via header");
    }
    return of(line);
  }

  static TopVia of(String line) throws RejectedMessageException {
    List<String> values = HeaderSyntax.split(line, ',');
    List<String> pieces = HeaderSyntax.split(values.get(0), ';');
    String first = pieces.get(0);
    String afterVersion = first.substring(first.lastIndexOf('/') + 1).strip().replace('\t', ' ');
    int space = afterVersion.indexOf(' ');
    if (space < 0 || !first.regionMatches(true, 0, "SIP", 0, 3)) {
      throw malformed();
    }
    String sentBy = afterVersion.substring(space + 1).replace(" ", "");
    int colon = sentBy.indexOf(':', sentBy.indexOf(']') + 1);
    return new TopVia(
        pieces,
        values.subList(1, values.size()),
        colon < 0 ? sentBy : sentBy.substring(0, colon),
        colon < 0 ? -1 : port(sentBy.substring(colon + 1)));
  }

  private static int port(String digits) throws RejectedMessageException {
    long port = new MessageHead.Field("the port in Via", digits).number();
    if (port == 0 || port > 65_535) {
      throw malformed();
    }
    return (int) port;
  }

  private static RejectedMessageException malformed() {
    return new RejectedMessageException(400, "malformed Via header");
  }

  /** Null unless it begins with the cookie, and so is unique (RFC 3261 8.1.1.7). */
  @Nullable String branch() {
    String branch = HeaderSyntax.parameter(pieces, "branch");
    boolean unique =
        branch != null
            && branch.length() > COOKIE.length()
            && branch.regionMatches(true, 0, COOKIE, 0, COOKIE.length());
    return unique ? branch : null;
  }

  /** RFC 3261 18.2.2, RFC 3581: always to the source address, whatever the Via claims. */
  Flow responseFlow(Flow flow) {
    return HeaderSyntax.parameter(pieces, "rport") != null
        ? flow
        : flow.toPort(port < 0 ? flow.transport().defaultPort() : port);
  }

  /** The whole line, with where the request really came from (RFC 3261 18.2.1, RFC 3581). */
  String withSource(Flow flow) {
    StringBuilder line = new StringBuilder(128).append(pieces.get(0));
    boolean rport = false;
    for (String piece : pieces.subList(1, pieces.size())) {
      if (HeaderSyntax.valueIfNamed(piece, "rport") != null) {
        rport = true;
        line.append(";rport=").append(flow.peer().getPort());
      } else if (HeaderSyntax.valueIfNamed(piece, "received") == null
          && HeaderSyntax.valueIfNamed(piece, "maddr") == null) {
        line.append(';').append(piece);
      }
    }
    if (rport || !host.equals(Hosts.of(flow.peer().getAddress()))) {
      line.append(";received=").append(NetUtil.toAddressString(flow.peer().getAddress()));
    }
    others.forEach(other -> line.append(", ").append(other));
    return line.toString();
  }
}
