/** What CAMARA's APIs share (Commonalities 0.6): tokens, errors, devices and areas. */
package org.locsip.api.camara.common;
