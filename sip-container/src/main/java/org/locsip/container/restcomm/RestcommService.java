package org.locsip.container.restcomm;

import java.util.Objects;
import javax.sip.SipStack;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.SipService;

/** The server-wide choices that the dispatcher asks for. */
abstract class RestcommService implements SipService {
  private static final int NO_LIMIT = -1;

  private @Nullable SipApplicationDispatcher dispatcher;

  /** None: the sockets and transactions are our own. */
  @Override
  public @Nullable SipStack getSipStack() {
    return null;
  }

  @Override
  public SipApplicationDispatcher getSipApplicationDispatcher() {
    return Objects.requireNonNull(dispatcher);
  }

  @Override
  public void setSipApplicationDispatcher(SipApplicationDispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  @Override
  public String getMobicentsSipServletMessageFactoryClassName() {
    return MessageFactory.class.getName();
  }

  /** None, so the dispatcher applies no static address. {@link IncomingRequest} sets Contact. */
  @Override
  public @Nullable SipConnector findSipConnector(String transport) {
    return null;
  }

  @Override
  public @Nullable String getDnsResolverClass() {
    return null;
  }

  @Override
  public int getDispatcherThreadPoolSize() {
    return 1;
  }

  @Override
  public int getTagHashMaxLength() {
    return NO_LIMIT;
  }

  @Override
  public int getCallIdMaxLength() {
    return NO_LIMIT;
  }

  @Override
  public boolean isHttpFollowsSip() {
    return false;
  }

  @Override
  public boolean isMd5ContactUserPart() {
    return false;
  }
}
