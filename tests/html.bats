#!/usr/bin/env bats
load helpers

setup_file() {
    vr-sample -t mixture -d 10 -n 5000 --chains 2 -b | vr-fit -m stein -k 2 | vr-cv \
        >"$BATS_FILE_TMPDIR/adjusted"
}

# browse WIDTH light|dark 'ARRAY' < PAGE: the values of a JavaScript array in such a window.
# The page stands in a frame, because headless Chromium has no window as narrow as a phone.
browse() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --allow-file-access-from-files)
    ((EUID != 0)) || flags+=(--no-sandbox)
    [[ $2 == light ]] || flags+=(--blink-settings=preferredColorScheme=0)
    cat >page.html
    cat >probe.html <<END
<script>
const red = property => frames[0].getComputedStyle(frames[0].document.body)[property].match(/[0-9]+/)
const probe = document => $3
onload = () => document.body.textContent = 'found ' + probe(frames[0].document).join(' ') + ' end'
</script>
<iframe src="page.html" width="$1" height="800"></iframe>
END
    chromium "${flags[@]}" --user-data-dir="$PWD/profile" --dump-dom "file://$PWD/probe.html" \
        2>/dev/null | sed -n 's/.*<body>found \(.*\) end.*/\1/p'
}

need_browser() {
    not_sanitized
    command -v chromium >/dev/null || skip "needs chromium"
}

# last_y TITLE < PAGE: where the first such plot's first curve ends, read off its y axis.
last_y() {
    grep -m1 "<figcaption>$1<" | tr '<' '\n' | awk -F'"' '
        /^path class="grid"/ { split($4, at, /[ H]/); pixel[++ticks] = at[2] }
        /^text class="y"/ { value[ticks] = substr($7, 2) }
        /^polyline class="(plain|adjusted)"/ && !y { y = $4; sub(/.*,/, "", y) }
        END { printf "%.12g\n", value[1] + (y - pixel[1]) * (value[2] - value[1]) / (pixel[2] - pixel[1]) }'
}

@test "the page stands alone, and is under 500 kB for ten integrands" {
    vr-report -F html "$BATS_FILE_TMPDIR/adjusted" >page.html
    (($(wc -c <page.html) < 500000))
    [[ $(grep -c '<svg' page.html) == 40 ]]
    run ! grep -Ei '<script|src=|url\(|@import|https?:|[ ,"]-?(nan|inf)[ ,"]' page.html
}

@test "the page does not grow with the rows" {
    vr-sample -t gaussian -d 1 -n 1000 -b | vr-report -F html >short.html
    vr-sample -t gaussian -d 1 -n 300000 -b | vr-report -F html >long.html
    holds 'long < 1.1 * short' "long=$(wc -c <long.html)" "short=$(wc -c <short.html)"
}

@test "the running means end at the estimates" {
    vr-report -f x1 -F html "$BATS_FILE_TMPDIR/adjusted" >page.html
    vr-report -f x1 -F csv "$BATS_FILE_TMPDIR/adjusted" >report.csv
    # A plot is some 15 errors high, and is drawn to 1 part in 1,400.
    holds 'abs(drawn - mean) < se / 20' "drawn=$(last_y 'Running mean' <page.html)" \
        "mean=$(values plain <report.csv)" "se=$(values plain_se <report.csv)"
    holds 'abs(drawn - mean) < se / 20' "drawn=$(last_y 'Adjusted mean, magnified' <page.html)" \
        "mean=$(values estimate <report.csv)" "se=$(values se <report.csv)"
}

@test "the autocorrelation of a square wave is -1 at two and a half periods" {
    awk 'BEGIN { print "x"; for (i = 0; i < 4000; i++) print (i % 8 < 4) }' | vr-report -F html >page.html
    near "$(last_y Autocorrelation <page.html)" -1 0.02
}

@test "a box plot's line is the median of the chains' means" {
    awk 'BEGIN { print ".chain,x"; for (c = 1; c <= 9; c++) print c "," c * c "\n" c "," c * c }' |
        vr-report --replicates -F html >page.html
    near "$(last_y 'Estimates of the chains' <page.html)" 25 0.2
}

@test "an array's intervals share an axis, and a scalar of another size has its own" {
    awk 'BEGIN { print "small,b.1,b.2,b.3"; for (i = 0; i <= 100; i++) print i / 1000 "," i / 100 "," i / 100 + 5 "," i / 100 + 9 }' |
        vr-summary -F html >page.html
    [[ $(grep -o '<ul>.*</ul>' page.html | sed 's/<[^>]*>/ /g' | awk '{ $1 = $1 } 1' | paste -sd/) == 'small/b.1 b.2 b.3' ]]
    # The means of b are 0.5, 5.5 and 9.5, and its axis runs from 0.05 to 9.95.
    read -r first second third < <(grep '<li>b.1' page.html | grep -o 'cx="[0-9.]*' | cut -c5- | xargs)
    holds 'abs((second - first) / (third - first) - 5 / 9) < 0.001' "first=$first" "second=$second" "third=$third"
}

@test "the page of a posterior stands alone, and fits a phone with 1,000 variables" {
    need_browser
    vr-sample -t gaussian -d 1000 -s iid -n 100 --emit none -b | vr-report --posterior -f 'x*' -F html >report.html
    run ! grep -Ei '<script|src=|url\(|@import|https?:|[ ,"]-?(nan|inf)[ ,"]' report.html
    read -r overflow intervals links < <(browse 360 light "[
        document.documentElement.scrollWidth - document.documentElement.clientWidth,
        document.querySelectorAll('.outer').length,
        [...document.links].filter(a => document.querySelector(a.hash + ' svg')).length]" <report.html)
    holds 'overflow == 0 && intervals == 1000 && links == 1000' "overflow=$overflow" \
        "intervals=$intervals" "links=$links"
}

@test "series that cannot be drawn keep their rows" {
    printf '%s\n' same,nan,absent 1,1, 1,NaN, 1,2, | vr-report -F html >page.html
    [[ $(grep -c '^<tr><td>' page.html) == 3 ]]
    run ! grep '<svg' page.html
}

@test "on a phone the page fits, is light by choice, and every plot is legible" {
    need_browser
    vr-report -F html "$BATS_FILE_TMPDIR/adjusted" >report.html
    read -r overflow plots narrowest links paper ink < <(browse 360 light "[
        document.documentElement.scrollWidth - document.documentElement.clientWidth,
        document.querySelectorAll('svg').length,
        Math.min(...[...document.querySelectorAll('svg')].map(e => e.clientWidth)),
        [...document.links].filter(a => document.querySelector(a.hash)).length,
        red('backgroundColor'), red('color')]" <report.html)
    holds 'overflow == 0 && plots == 40 && narrowest >= 290 && links == 10' \
        "overflow=$overflow" "plots=$plots" "narrowest=$narrowest" "links=$links"
    holds 'paper > 200 && ink < 60' "paper=$paper" "ink=$ink"
}

@test "on a desktop the page is dark by choice, and shows names as written" {
    need_browser
    { echo '"<img src=x>&amp;""σ"'; seq 100; } | vr-report -F html >report.html
    read -r images cell heading paper ink < <(browse 1200 dark "[document.images.length,
        ...['td', 'h2'].map(tag =>
            document.querySelector(tag).textContent.startsWith('<img src=x>&amp;\"\\u03c3')),
        red('backgroundColor'), red('color')]" <report.html)
    [[ $images == 0 && $cell == true && $heading == true ]]
    holds 'paper < 60 && ink > 200' "paper=$paper" "ink=$ink"
}
