from brote.cli import main

main()
