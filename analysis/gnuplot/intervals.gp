# ---- Values with their intervals, against a number.
do for [p = 1:|title|] {
    eval panel
    eval minor_ticks
    plot for [s in bands[p]] data index block("band", p, s) using 1:3:4 with filledcurves \
             fillcolor rgb colour[id(s)] fillstyle transparent solid opacity[id(s)] noborder, \
         for [s in traces[p]] data index block("trace", p, s) using 1:2 with points \
             linecolor rgb faded(colour[id(s)], 0.3) pointtype 7 pointsize 0.2, \
         for [s in lines[p]] data index block("line", p, s) using 1:2 with lines \
             linestyle id(s), \
         for [s in bars[p]] data index block("bar", p, s) using 1:3:(0):($4 - $3) \
             with vectors nohead linecolor rgb colour[id(s)] linewidth 1.2, \
         for [s in dots[p]] data index block("dot", p, s) using 1:2 with points \
             linecolor rgb colour[id(s)] pointtype point[id(s)] pointsize 0.4, \
         for [s in notes[p]] data index block("note", p, s) using 1:2:3 with labels \
             center font small_font textcolor rgb colour[id(s)], \
         NaN
}
