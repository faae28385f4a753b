<?xml version="1.0" encoding="UTF-8"?>
<!-- The planets, some of their moons, and some missions to them. Figures are rounded. -->
<system>
  <planet id="mercury" type="terrestrial">
    <name>Mercury</name>
    <radius unit="km">2440</radius>
    <orbit au="0.39" days="88"/>
    <note>The smallest planet. It turns <em>three</em> times for every <em>two</em> orbits.</note>
  </planet>
  <planet id="venus" type="terrestrial">
    <name>Venus</name>
    <radius unit="km">6052</radius>
    <orbit au="0.72" days="225"/>
    <atmosphere>
      <gas percent="96.5">CO2</gas>
      <gas percent="3.5">N2</gas>
    </atmosphere>
    <note>Hotter than <ref body="mercury">Mercury</ref>, under clouds of sulphuric acid. It spins <em>backwards</em>.</note>
  </planet>
  <planet id="earth" type="terrestrial">
    <name>Earth</name>
    <radius unit="km">6371</radius>
    <orbit au="1.00" days="365"/>
    <atmosphere>
      <gas percent="78.1">N2</gas>
      <gas percent="20.9">O2</gas>
      <gas percent="0.9">Ar</gas>
    </atmosphere>
    <moon>
      <name>Moon</name>
      <radius unit="km">1737</radius>
    </moon>
    <note>The only planet with oceans of liquid water on its surface.</note>
  </planet>
  <planet id="mars" type="terrestrial">
    <name>Mars</name>
    <radius unit="km">3390</radius>
    <orbit au="1.52" days="687"/>
    <atmosphere>
      <gas percent="95.1">CO2</gas>
      <gas percent="2.6">N2</gas>
      <gas percent="1.9">Ar</gas>
    </atmosphere>
    <moon>
      <name>Phobos</name>
      <radius unit="km">11</radius>
      <discovered year="1877">Asaph Hall</discovered>
    </moon>
    <moon>
      <name>Deimos</name>
      <radius unit="km">6</radius>
      <discovered year="1877">Asaph Hall</discovered>
    </moon>
    <note>Red with iron oxide. Its day is about as long as that of <ref body="earth">Earth</ref>.</note>
  </planet>
  <planet id="jupiter" type="gas giant">
    <name>Jupiter</name>
    <radius unit="km">69911</radius>
    <orbit au="5.20" days="4333"/>
    <atmosphere>
      <gas percent="89.8">H2</gas>
      <gas percent="10.2">He</gas>
    </atmosphere>
    <moon>
      <name>Io</name>
      <radius unit="km">1822</radius>
      <discovered year="1610">Galileo Galilei</discovered>
    </moon>
    <moon>
      <name>Europa</name>
      <radius unit="km">1561</radius>
      <discovered year="1610">Galileo Galilei</discovered>
    </moon>
    <moon>
      <name>Ganymede</name>
      <radius unit="km">2634</radius>
      <discovered year="1610">Galileo Galilei</discovered>
    </moon>
    <moon>
      <name>Callisto</name>
      <radius unit="km">2410</radius>
      <discovered year="1610">Galileo Galilei</discovered>
    </moon>
    <note>More than <em>twice</em> as massive as all other planets together.</note>
  </planet>
  <planet id="saturn" type="gas giant">
    <name>Saturn</name>
    <radius unit="km">58232</radius>
    <orbit au="9.57" days="10759"/>
    <atmosphere>
      <gas percent="96.3">H2</gas>
      <gas percent="3.3">He</gas>
    </atmosphere>
    <moon>
      <name>Mimas</name>
      <radius unit="km">198</radius>
      <discovered year="1789">William Herschel</discovered>
    </moon>
    <moon>
      <name>Enceladus</name>
      <radius unit="km">252</radius>
      <discovered year="1789">William Herschel</discovered>
    </moon>
    <moon>
      <name>Rhea</name>
      <radius unit="km">764</radius>
      <discovered year="1672">Giovanni Cassini</discovered>
    </moon>
    <moon>
      <name>Titan</name>
      <radius unit="km">2575</radius>
      <discovered year="1655">Christiaan Huygens</discovered>
    </moon>
    <moon>
      <name>Iapetus</name>
      <radius unit="km">735</radius>
      <discovered year="1671">Giovanni Cassini</discovered>
    </moon>
    <note>Less dense than water, with bright rings of ice.</note>
  </planet>
  <planet id="uranus" type="ice giant">
    <name>Uranus</name>
    <radius unit="km">25362</radius>
    <orbit au="19.17" days="30687"/>
    <discovered year="1781">William Herschel</discovered>
    <atmosphere>
      <gas percent="82.5">H2</gas>
      <gas percent="15.2">He</gas>
      <gas percent="2.3">CH4</gas>
    </atmosphere>
    <moon>
      <name>Miranda</name>
      <radius unit="km">236</radius>
      <discovered year="1948">Gerard Kuiper</discovered>
    </moon>
    <moon>
      <name>Titania</name>
      <radius unit="km">789</radius>
      <discovered year="1787">William Herschel</discovered>
    </moon>
    <moon>
      <name>Oberon</name>
      <radius unit="km">761</radius>
      <discovered year="1787">William Herschel</discovered>
    </moon>
    <note>It lies <em>on its side</em>: each pole has 42 years of daylight.</note>
  </planet>
  <planet id="neptune" type="ice giant">
    <name>Neptune</name>
    <radius unit="km">24622</radius>
    <orbit au="30.18" days="60190"/>
    <discovered year="1846">Johann Galle</discovered>
    <atmosphere>
      <gas percent="80">H2</gas>
      <gas percent="19">He</gas>
      <gas percent="1.5">CH4</gas>
    </atmosphere>
    <moon>
      <name>Triton</name>
      <radius unit="km">1353</radius>
      <discovered year="1846">William Lassell</discovered>
    </moon>
    <note>Found by calculation, from its pull on <ref body="uranus">Uranus</ref>.</note>
  </planet>
  <mission launched="1973-11-03">
    <name>Mariner 10</name>
    <agency>NASA</agency>
    <visit planet="venus" year="1974">flyby</visit>
    <visit planet="mercury" year="1974">flyby</visit>
  </mission>
  <mission launched="1975-06-08">
    <name>Venera 9</name>
    <agency>USSR</agency>
    <visit planet="venus" year="1975">landing</visit>
  </mission>
  <mission launched="1975-08-20">
    <name>Viking 1</name>
    <agency>NASA</agency>
    <visit planet="mars" year="1976">landing</visit>
  </mission>
  <mission launched="1977-08-20">
    <name>Voyager 2</name>
    <agency>NASA</agency>
    <visit planet="jupiter" year="1979">flyby</visit>
    <visit planet="saturn" year="1981">flyby</visit>
    <visit planet="uranus" year="1986">flyby</visit>
    <visit planet="neptune" year="1989">flyby</visit>
  </mission>
  <mission launched="1989-10-18">
    <name>Galileo</name>
    <agency>NASA</agency>
    <visit planet="venus" year="1990">flyby</visit>
    <visit planet="jupiter" year="1995">orbit</visit>
  </mission>
  <mission launched="1997-10-15">
    <name>Cassini-Huygens</name>
    <agency>NASA</agency>
    <agency>ESA</agency>
    <agency>ASI</agency>
    <visit planet="venus" year="1998">flyby</visit>
    <visit planet="jupiter" year="2000">flyby</visit>
    <visit planet="saturn" year="2004">orbit</visit>
  </mission>
  <mission launched="2003-06-02">
    <name>Mars Express</name>
    <agency>ESA</agency>
    <visit planet="mars" year="2003">orbit</visit>
  </mission>
  <mission launched="2010-05-20">
    <name>Akatsuki</name>
    <agency>JAXA</agency>
    <visit planet="venus" year="2015">orbit</visit>
  </mission>
</system>
