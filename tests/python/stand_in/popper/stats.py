def show():
    print("statistics")
