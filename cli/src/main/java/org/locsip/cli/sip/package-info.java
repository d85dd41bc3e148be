/** The commands that speak SIP: locate, watch, publish and replay. */
package org.locsip.cli.sip;
