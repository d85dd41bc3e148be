package org.locsip.container.restcomm;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipFactory;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSessionKey;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSessionKey;
import org.mobicents.servlet.sip.core.session.SipApplicationSessionImpl;
import org.mobicents.servlet.sip.core.session.SipApplicationSessionKey;
import org.mobicents.servlet.sip.core.session.SipSessionImpl;
import org.mobicents.servlet.sip.core.session.SipSessionKey;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/**
 * One application session, and a new SIP session for each request. Only its request refers to a SIP
 * session, so none can outlive it.
 */
abstract class SessionManager implements SipManager {
  private @Nullable MobicentsSipApplicationSession shared;

  void attachTo(RestcommApplication application) {
    shared = new Shared(application);
  }

  @Override
  public MobicentsSipApplicationSession getSipApplicationSession(
      MobicentsSipApplicationSessionKey key, boolean create) {
    return Objects.requireNonNull(shared);
  }

  @Override
  public @Nullable MobicentsSipSession getSipSession(
      MobicentsSipSessionKey key,
      boolean create,
      MobicentsSipFactory factory,
      MobicentsSipApplicationSession application) {
    return create ? new RequestSession(key, factory, application) : null;
  }

  @Override
  public @Nullable MobicentsSipSession removeSipSession(MobicentsSipSessionKey key) {
    return null;
  }

  @Override
  public @Nullable MobicentsSipApplicationSession removeSipApplicationSession(
      MobicentsSipApplicationSessionKey key) {
    return null;
  }

  private static final class Shared extends SipApplicationSessionImpl {
    Shared(RestcommApplication application) {
      super(new SipApplicationSessionKey("shared", RestcommApplication.NAME, null), application);
    }

    @Override
    public boolean addSipSession(MobicentsSipSession session) {
      return true;
    }
  }

  private static final class RequestSession extends SipSessionImpl {
    RequestSession(
        MobicentsSipSessionKey key,
        MobicentsSipFactory factory,
        MobicentsSipApplicationSession application) {
      super((SipSessionKey) key, (SipFactoryImpl) factory, application);
    }
  }
}
